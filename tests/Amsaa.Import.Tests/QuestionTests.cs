using Amsaa.Import.Diagnostics;
using Amsaa.Import.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static Amsaa.Import.Tests.Sample;

namespace Amsaa.Import.Tests;

/// <summary>What could mean two things is settled by the rest of the sheet, with a note, or else asked.</summary>
public sealed class QuestionTests
{
    [Fact]
    public void A_thousands_mark_is_settled_by_another_number_or_asked() => Cultures.InEach(() =>
    {
        string alone = $"{Headings}\nA,Potency,7,\"1,250\",70%,9000,,";

        ImportFile(With(",1250,", ",\"1,250\","))
            .AssertNote("D3: A point marks decimals and a comma thousands, going by \"1250.5\" in D2.");
        Question question = ImportFile(alone).AssertAsks(QuestionTopic.DecimalMark, "D2");
        Assert.Contains("1250 or 1.25", question.Text, StringComparison.Ordinal);
        Assert.Equal(1250m, First(ImportFile(alone, Options.Answering(QuestionTopic.DecimalMark, "point"))).Cost);
        Assert.Equal(1.25m, First(ImportFile(alone, Options.Answering(QuestionTopic.DecimalMark, "comma"))).Cost);
    });

    [Fact]
    public void A_sheet_that_uses_both_marks_settles_nothing() =>
        ImportFile(With("1250.5", "\"1250,5\"", ",95,", ",9.5,", ",1250,", ",1.250,"))
            .AssertAsks(QuestionTopic.DecimalMark, "D3");

    [Fact]
    public void The_order_of_day_and_month_is_settled_by_another_date_or_asked() => Cultures.InEach(() =>
    {
        string sheet = With(",70\n", ",03/04/2027\n");

        Question question = ImportFile(sheet).AssertAsks(QuestionTopic.Dates, "H2");
        Assert.Contains("3 April 2027 or 4 March 2027", question.Text, StringComparison.Ordinal);
        Assert.Equal(89, ZeroAt(ImportFile(sheet, Options.Answering(QuestionTopic.Dates, "dmy"))));
        Assert.Equal(59, ZeroAt(ImportFile(sheet, Options.Answering(QuestionTopic.Dates, "mdy"))));
        Assert.Equal(89, ZeroAt(ImportFile(sheet.Replace(",91", ",25/04/2027"))));
        Assert.Equal(59, ZeroAt(ImportFile(sheet.Replace(",28,", ",01/25/2027,"))));
        Assert.Equal(89, ZeroAt(ImportFile(sheet.Replace('/', '.'))));
    });

    [Fact]
    public void A_column_of_years_is_asked_about()
    {
        string sheet = With(",70\n", ",2028\n", ",91", ",2031");

        ImportFile(sheet).AssertAsks(QuestionTopic.Times, "H2");
        Assert.Equal(362, ZeroAt(ImportFile(sheet, Options.Answering(QuestionTopic.Times, "years"))));
        Assert.Equal(2028, ZeroAt(ImportFile(sheet, Options.Answering(QuestionTopic.Times, "ticks"))));
    }

    [Fact]
    public void The_tick_is_the_unit_of_every_duration_or_is_asked()
    {
        string inWeeks = With(",7,", ",7 weeks,", ",42,", ",42 weeks,", "Potency,14,", "Potency,14 weeks,");
        ImportResult weeks = ImportFile(inWeeks);
        Question mixed = ImportFile(With(",42,", ",6 weeks,")).AssertAsks(QuestionTopic.Tick, "C2");
        Portfolio years = ImportFile("Project,Task,Years,Cost,PoS,Revenue\nA,Phase I,2.5,1,0.5,9").Valid();

        Assert.Equal(Canonical(Json.Replace("\"labs\"", "\"tick\": \"1w\", \"labs\"")), Canonical(weeks.Valid()));
        weeks.AssertNote("read as ticks of 1w");
        Assert.Equal(["1d", "1w"], mixed.Choices.Select(choice => choice.Value));
        ImportFile(With(",42,", ",6 weeks,"), Options.Answering(QuestionTopic.Tick, "1d")).AssertClean();
        Assert.Equal(("1mo", 30), (Durations.Format(years.Tick), years.Projects[0].Tasks[0].Outcomes[0].Duration));
    }

    [Fact]
    public void A_duration_that_is_rounded_is_named()
    {
        ImportResult result = ImportFile(With(",7,", ",10 days,"), Options with { Tick = TimeSpan.FromDays(7) });

        Assert.Equal(1, First(result).Duration);
        result.AssertNote("C2: The duration was rounded");
    }

    [Fact]
    public void A_one_among_percentages_is_asked_about_unless_the_heading_says()
    {
        string sheet = With("0.7", "1", "0.65", "65", "0.55", "55");

        ImportFile(sheet).AssertAsks(QuestionTopic.Probabilities, "E2");
        Assert.Equal(0.01, FirstChance(ImportFile(sheet, Options.Answering(QuestionTopic.Probabilities, "percent"))));
        Assert.Equal(0.01, FirstChance(ImportFile(sheet.Replace("Success probability", "PoS (%)"))));
    }

    [Fact]
    public void An_amount_with_no_scale_beside_one_with_a_scale_is_asked_about()
    {
        string sheet = With("Revenue,", "Revenue ($M),", "1200000", "1.2", "48000", "0.048");

        ImportFile(sheet).AssertAsks(QuestionTopic.Amounts, "D2");
        ImportFile(sheet, Options.Answering(QuestionTopic.Amounts, "units")).AssertClean();
        ImportFile(sheet.Replace("Cost", "Cost ($)")).AssertClean();
        Assert.Equal(1_250_500m, First(ImportFile(sheet, Options.Answering(QuestionTopic.Amounts, "thousands"))).Cost);
    }

    [Theory]
    [InlineData("windows-1254", "Aşı")]
    [InlineData("windows-1251", "Проект")]
    [InlineData("windows-1250", "Łódź")]
    [InlineData("macintosh", "Größe")]
    [InlineData("shift_jis", "化合物")]
    public void A_code_page_that_does_not_look_Western_is_asked_with_a_sample(string encoding, string name)
    {
        byte[] bytes = TextEncodings.Named(encoding)!.GetBytes(With("Größe", name));

        Question question = ImportFile(bytes).AssertAsks(QuestionTopic.Encoding, null);
        Portfolio answered = ImportFile(bytes, Options.Answering(QuestionTopic.Encoding, encoding)).Valid();

        QuestionChoice right = question.Choices.Single(choice => choice.Value == encoding);
        Assert.Contains(name, right.Meaning, StringComparison.Ordinal);
        Assert.Equal($"{name}-1", answered.Projects[0].Id);
    }

    [Fact]
    public void Two_columns_with_one_heading_and_other_values_are_asked_about()
    {
        string sheet = With("at\n", "at,COST\n", "70\n", "70,1\n", "91\n", "91,2\n");

        Question question = ImportFile(sheet).AssertAsks(QuestionTopic.Column, "I1");
        Assert.Equal(["D=cost", "I=cost"], question.Choices.Select(choice => choice.Value));
        ImportFile(sheet, Options.Answering(QuestionTopic.Column, "D=cost")).AssertClean();
        Assert.Equal(1, First(ImportFile(sheet, Options.Answering(QuestionTopic.Column, "I=cost"))).Cost);
    }

    [Fact]
    public void Columns_are_mapped_by_heading_or_by_letter()
    {
        ImportOptions mapped = Options with
        {
            Columns = Options.Columns.Add("what", ColumnMeaning.Project).Add("D", ColumnMeaning.Cost),
        };

        ImportFile(With("Project", "What", "Cost", "Outlay"), mapped).AssertClean();
        ImportFile(Text, mapped).AssertProblem(null, "--column names \"what\"");
    }

    [Fact]
    public void A_currency_in_the_cells_is_only_noted()
    {
        ImportResult result = ImportFile(With(",95,", ",$95,", "48000", "48000 USD"));

        Assert.Equal((null, "USD"), (result.Valid().Currency, result.Reading.Currency));
        Assert.Equal("$", ImportFile(Text, Options with { Currency = "$" }).Valid().Currency);
    }

    private static Outcome First(ImportResult result) => result.Valid().Projects[0].Tasks[0].Outcomes[0];

    private static double FirstChance(ImportResult result) => result.Valid().Projects[0].Tasks[0].Odds[0][0];

    private static int ZeroAt(ImportResult result) => result.Valid().Projects[0].Revenue[1].Time;
}

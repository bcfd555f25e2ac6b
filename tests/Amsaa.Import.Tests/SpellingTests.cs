using System.Text;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Files;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;
using static Amsaa.Import.Tests.Sample;

namespace Amsaa.Import.Tests;

/// <summary>Every way of saving or typing the clean sheet gives the same portfolio, in every culture.</summary>
public sealed class SpellingTests
{
    private static readonly string[] Lines = Text.Split('\n');

    private static readonly Dictionary<string, string> Layouts = new()
    {
        ["clean"] = Text,
        ["CRLF"] = With("\n", "\r\n"),
        ["CR"] = With("\n", "\r"),
        ["no last line end"] = Text.TrimEnd(),
        ["Ctrl-Z"] = Text + "\x1A",
        ["tabs"] = With(",", "\t"),
        ["bars"] = With(",", "|"),
        ["semicolons and decimal commas"] = With(
            ",", ";", "1250.5", "1.250,50", ".", ",", "1,250,50", "1.250,50", ";1250;", ";1.250;"),
        ["a sep line"] = "sep=;\n" + With(",", ";"),
        ["spaces around cells"] = With(",", " , "),
        ["all quoted"] = $"\"{With(",", "\", \"", "\n", "\"\n\"")}\"",
        ["trailing separators"] = With("\n", ",,\n"),
        ["a title"] = "\"Pipeline; 2027, draft\"\nProject plan,by task\n\n" + Text,
        ["a row of units"] = With("at\n", "at\n,,days,EUR,-,€k,,\n", "1200000", "1200", "48000", "48"),
        ["cells padded with zeros"] = With("B 2", "B 2\0\0"),
        ["empty rows"] = With("\n", "\n,,,,,,,\n\n"),
        ["an empty first column"] = "," + With("\n", "\n,"),
        ["totals"] = With("B 2,", "Größe-1 Total,,49,2500.5,,,,\n,Subtotal,49,2500.5,0.455,,,\nB 2,")
            + "TOTAL:,,63,2595.5,1.9,1248000,,\n",
        ["a total that counts the tasks"] = Text + "Grand total,3,63,2595.5,0.63,1248000,,\n",
        ["a total with no label"] = Text + ",,63,2595.5,,,,\n",
        ["a footnote"] = Text + "\nSource: finance\n",
        ["the headings again"] = With("B 2,", Headings + "\nB 2,"),
        ["blank cells that carry down"] = With("Größe-1,Total", ",Total", "0.65,1200000,14,70", "0.65,,,"),
        ["revenue on the last row"] = With("0.7,1200000,14,70", "0.7,,-,n/a"),
        ["a row for the project"] = With(
            "Größe-1,Potency", "Größe-1,,,,,1200000,14,70\n,Potency", "0.7,1200000,14,70", "0.7", "B 2,", "B 2\n,"),
        ["a project's rows apart"] = string.Join('\n', Lines[0], Lines[1], Lines[3], Lines[2]),
        ["columns reversed"] = string.Join('\n', Lines.Select(line => string.Join(',', line.Split(',').Reverse()))),
        ["line breaks in cells"] = With(
            "Success probability", "\"Success\r\nprobability\"", "Total synthesis", "\"Total\nsynthesis\""),
        ["another column"] = With(
            "at\n", "at,Notes\n", "70\n", "70,\"says \"\"soon\"\",\nor later\"\n", "91\n", "91,5\" plate\n"),
        ["a column twice"] = With(
            "Duration,", "Duration,Duration,", ",7,", ",7,7,", ",42,", ",42,42,", "Potency,14,", "Potency,14,14,"),
        ["usual headings"] = With("Project,Task", "Compound name,PHASE", "Success probability", "PoS"),
        ["a heading split into words"] = With("Success probability", "Po S", "Cost", "Cost(s)"),
        ["a program's headings"] = With(
            Headings,
            "molecule_id,stage,DurationDays,cost_usd,probabilityOfSuccess,revenue,revenue-falls-from,RevenueZeroAt"),
        ["Turkish capitals"] = With(
            "Duration", "DURATİON",
            "Success probability", "SUCCESS PROBABİLİTY",
            "Project,Task", "PROJE,Görev",
            "Cost", "malıyet"),
        ["German headings"] = With(
            "Project,Task,Duration,Cost,Success probability,Revenue,",
            "Projekt,Aufgabe,Dauer (Tage),Kosten in EUR,Erfolgswahrscheinlichkeit,Umsatz,"),
        ["odd spaces"] = With("B 2", "\u200BB\u00A02 ", "Success probability", "Success\u00A0probability"),
        ["percentages"] = With("0.7", "70%", "0.65", "65 %", "0.55", "%55"),
        ["bare percentages"] = With("0.7", "70", "0.65", "65", "0.55", "55"),
        ["scales in headings"] = With(
            "Cost", "Cost (k€)", "1250.5", "1.2505", "1250,", "1.25,", ",95,", ",0.095,",
            "Revenue,", "Revenue [MEUR],", "1200000", "1.2", "48000", "48k"),
        ["costs in brackets"] = With("1250.5", "\"($1,250.50)\"", "1250,", "-1250,", ",95,", ",−95,"),
        ["days"] = With(",7,", ",7 days,", ",42,", ",42d,"),
    };

    public static TheoryData<string> LayoutNames => [.. Layouts.Keys];

    [Theory]
    [MemberData(nameof(LayoutNames))]
    public void A_layout(string name) => Cultures.InEach(() => ImportFile(Layouts[name]).AssertClean());

    [Theory]
    [InlineData("1250.5", "1,250.50", "1.250,50", "1 250,50", "1\u00A0250.5", "1\u202F250,5", "1\u2009250.5")]
    [InlineData("1250.5", "1'250.50", "1’250.5", "1250,5", "+1250.5", "1.2505E+3", "１２５０．５")]
    [InlineData("1250.5", "$1,250.50", "1.250,50 €", "EUR 1250.5", "Fr.1'250.50", "US$ 1250.5", "1.2505k")]
    [InlineData("1250", "1,250", "$1,250", "1250.00", "1.250,-", "1.25K", "1 250")]
    [InlineData("1200000", "1.2M", "$1.2m", "1,2 Mio. €", "1.2 million", "1200k", "0.0012bn")]
    [InlineData("1200000", "1,200,000", "1.200.000", "12,00,000")]
    [InlineData("0.7", ".7", "0,7", "0.700", "70.000%", "70,0 %", "7E-1")]
    public void A_number(string clean, params string[] others) =>
        Cultures.InEach(() =>
            Assert.All(others, other => ImportFile(With($",{clean},", $",\"{other}\",")).AssertClean()));

    [Theory]
    [InlineData("2027-03-15", "2027/3/15", "15/03/2027", "3/15/27", "15.03.2027", "20270315", "2027年3月15日")]
    [InlineData("15-Mar-27", "15MAR2027", "March 15th, 2027", "Mon, 15 Mar 2027", "15. März 2027", "15 MART 2027")]
    [InlineData("46461", "46461.5", "2027-03-15 00:00:00", "2027-03-15T09:30:00+01:00", "3/15/2027 12:00 AM")]
    public void A_date(params string[] spellings) => Cultures.InEach(() => Assert.All(spellings, date =>
    {
        Portfolio portfolio = ImportFile(With(",70\n", $",\"{date}\"\n")).Valid();

        Assert.Equal(new DateTimeOffset(2027, 1, 4, 0, 0, 0, TimeSpan.Zero), portfolio.Start);
        Assert.Equal(Canonical(Json), Canonical(portfolio with { Start = null }));
    }));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void An_encoding(string name, bool marked) => Cultures.InEach(() =>
    {
        Encoding encoding = TextEncodings.Named(name)!;
        byte[] text = encoding.GetBytes(With(",", "\t", "\n", "\r\n", "95", "95 €"));

        ImportResult result = ImportFile([.. marked ? encoding.Preamble : [], .. text]);

        result.AssertClean();
        SheetReading reading = result.Reading;
        Assert.Equal((name, "tab", "€"), (reading.Encoding, reading.Separator, reading.Currency));
    });

    [Fact]
    public void Weeks_are_counted_in_the_tick_that_is_given()
    {
        string sheet = With(",7,", ",1 WEEK,", ",42,", ",6 weeks,", ",91", ",13 wks");

        Cultures.InEach(() => ImportFile(sheet, Options with { Tick = TimeSpan.FromDays(1) }).AssertClean());
    }

    [Fact]
    public void Each_meaning_is_known_by_each_of_its_headings()
    {
        foreach (MeaningEntry entry in ColumnMeanings.All)
        {
            string[] headings = [entry.Title, .. entry.Synonyms.Split(", ")];
            Assert.All(headings, heading => Assert.Equal(entry.Meaning, ColumnHeading.Of(heading).Meaning));
        }
    }

    [Fact]
    public void The_reading_tells_what_was_left_out()
    {
        SheetReading reading = ImportFile("Plan\n\n" + With("at\n", "at,Owner\n") + "Total,,63\n").Reading;

        Assert.Equal(3, reading.HeaderRow);
        Assert.Equal(new ColumnReading("D", "Cost", ColumnMeaning.Cost, "1250.5"), reading.Columns[3]);
        Assert.Equal(new ColumnReading("I", "Owner", ColumnMeaning.Ignore, ""), reading.Columns[8]);
        Assert.Equal(
            [new SkippedRow(1, "above the headings", "Plan"), new SkippedRow(7, "a total", "Total, 63")],
            reading.SkippedRows);
    }
}

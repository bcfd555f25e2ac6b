using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static Amsaa.Portfolios.Tests.Sample;

namespace Amsaa.Portfolios.Tests;

public sealed class ValidFileTests
{
    private static readonly string Clean = Canonical(Valid(FileText));

    [Fact]
    public void The_canonical_form_never_changes() => Assert.Equal(
        """
        {"name":"Größe","tick":"1w","start":"2027-01-04T08:00:00Z","discountPerTick":0.002,
        "labs":[{"id":"Lab 1","kind":"assay"},{"id":"Lab 2","kind":"animal"}],"resources":{"cages":2,"staff":5},
        "projects":[{"id":"A","release":2,"revenue":[{"time":10,"value":9000},{"time":40,"value":0}],"tasks":[
        {"id":"screen","labKind":"assay","uses":{"staff":2},"outcomes":[
        {"id":"clean","duration":3,"cost":200.5,"success":true,"probability":0.5},
        {"id":"weak","duration":5,"cost":260,"success":true,"probability":0.3},
        {"id":"dead","duration":2,"cost":150,"success":false,"probability":0.2}]},
        {"id":"tox","labKind":"animal","outcomes":[
        {"id":"safe","duration":6,"cost":700,"success":true,"probability":{"clean":1,"weak":0.4}},
        {"id":"toxic","duration":4,"cost":500,"success":false,"probability":{"weak":0.6}}]}]}]}
        """.ReplaceLineEndings(""),
        Clean);

    [Fact]
    public void Odds_have_a_row_for_each_previous_success()
    {
        ImmutableArray<ProjectTask> tasks = Valid(FileText).Projects[0].Tasks;
        Assert.Equal([[0.5, 0.3, 0.2]], tasks[0].Odds.Select(row => row.ToArray()));
        Assert.Equal([[1, 0], [0.4, 0.6], []], tasks[1].Odds.Select(row => row.ToArray()));
    }

    [Fact]
    public void Optional_fields_have_their_defaults()
    {
        Portfolio portfolio = Valid("""
            {"name": "n", "tick": null, "labs": [{"id": "l"}], "projects": [
              {"id": "p", "revenue": [{"time": 0, "value": 1}], "tasks": [
                {"id": "t", "outcomes": [{"id": "o", "duration": 1, "cost": 0, "success": true, "probability": 1}]}]}]}
            """);
        Project project = portfolio.Projects[0];

        Assert.Equal((TimeSpan.FromDays(1), null, 0.0), (portfolio.Tick, portfolio.Start, portfolio.DiscountPerTick));
        Assert.Empty(portfolio.Resources);
        Assert.Equal(("", 0, ""), (portfolio.Labs[0].Kind, project.Release, project.Tasks[0].LabKind));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16LE")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32LE")]
    [InlineData("utf-32BE")]
    public void Any_Unicode_encoding_reads_the_same_with_or_without_its_mark(string name)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        Assert.Equal(Clean, Canonical(Valid(encoding.GetBytes(FileText))));
        Assert.Equal(Clean, Canonical(Valid([.. encoding.GetPreamble(), .. encoding.GetBytes(FileText)])));
    }

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", " // a note\n")]
    [InlineData("\"tick\"", "/* a note */ \"tick\"")]
    [InlineData("}]", ",},]")]
    [InlineData("labKind", "lab_kind")]
    [InlineData("\"tick\"", "\"$schema\": \"portfolio.schema.json\", \"tick\"")]
    [InlineData("\"1w\"", "\"7 Days\"")]
    [InlineData("T09:00:00+01:00", " 08:00z")]
    [InlineData("\"duration\": 3", "\"duration\": 3.0")]
    [InlineData("9000", "9e3")]
    [InlineData("\"value\": 0", "\"value\": -0.0")]
    [InlineData("\"staff\": 5, \"cages\": 2", "\"cages\": 2, \"staff\": 5")]
    [InlineData("{\"staff\": 2}", "{\"Staff\": 2, \"cages\": 0}")]
    [InlineData("{\"weak\": 0.6}", "{\"weak\": 0.6, \"clean\": 0}")]
    [InlineData("\"release\": 2", "\"release\": \"2027-01-18\"")]
    [InlineData("\"release\": 2", "\"release\": \"2027-01-11T08:00:01Z\"")]
    [InlineData("\"time\": 10", "\"time\": \"2027-03-17\"")]
    [InlineData("\"time\": 10", "\"time\": \"2027-03-13\"")]
    public void Another_spelling_reads_as_the_clean_file(string old, string spelling) =>
        Assert.Equal(Clean, Canonical(Valid(With(old, spelling))));

    [Fact]
    public void Keys_may_all_be_in_capitals_and_resources_keep_the_names_given() => Assert.Equal(
        Clean.Replace("cages", "CAGES").Replace("staff", "STAFF"),
        Canonical(Valid(Regex.Replace(FileText, "\"\\w+\":", key => key.Value.ToUpperInvariant()))));

    [Fact]
    public void A_time_may_have_nanoseconds() => Assert.Equal(
        new DateTimeOffset(2027, 1, 4, 8, 0, 0, TimeSpan.Zero).AddTicks(1234567),
        Valid(With("09:00:00+01:00", "09:00:00.123456789+01:00")).Start);

    [Fact]
    public void A_release_before_the_start_is_zero() =>
        Assert.Equal(0, Valid(With("\"release\": 2", "\"release\": \"2020-01-01\"")).Projects[0].Release);

    [Theory]
    [InlineData("0.189", 0.989)]
    [InlineData("0.211", 1.011)]
    public void Odds_at_the_edge_of_the_tolerance_are_normalised(string last, double sum) =>
        Assert.Equal(0.5 / sum, Valid(With("0.2}", last + "}")).Projects[0].Tasks[0].Odds[0][0], 1e-12);

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void The_locale_changes_nothing(string locale)
    {
        string faulty = With("0.2}", "0.1}");
        ImmutableArray<InputProblem> problems = Read(faulty).Problems;
        CultureInfo.CurrentCulture = new CultureInfo(locale);

        // Without ICU a culture would format as the invariant one does, and this test would show nothing.
        Assert.NotEqual("0.5", 0.5.ToString(CultureInfo.CurrentCulture));
        Assert.Equal(Clean, Canonical(Valid(With("\"id\"", "\"ID\""))));
        Assert.Equal(problems, Read(faulty).Problems);
    }
}

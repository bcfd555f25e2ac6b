using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Model;
using static Amsaa.Import.Tests.Sample;

namespace Amsaa.Import.Tests;

/// <summary>What the optional columns become.</summary>
public sealed class OptionalColumnTests
{
    private const string Outcomes = """
        Project,Task,Outcome,Success,After,Duration,Cost,Probability,Revenue,Status
        A,screen,clean,yes,,3,200,50%,9000,
        ,,weak,TRUE,,5,260,30%,,
        ,,dead,no,,2,,20%,,
        ,tox,safe,yes,clean,6,700,0.9,,
        ,,safe,yes,weak,6,700,0.5,,
        ,,toxic,no,clean,4,500,0.1,,
        ,,toxic,no,weak,,,0.5,,
        """;

    private const string Underway = """
        Project,Task,Lab type,Duration (weeks),Cost,PoS,Revenue,Status,Started,Release,Uses staff (of 3),Resources
        A,screen,assay,,,,900,Done,,,,
        A,tox,Animal,6,70,0.5,,In progress,2026-12-20,,2,2 cages; HPLC
        B,screen,assay,2,10,0.5,800,failed,,,1,
        C,tox,animal,5,60,1,700,,,2027-01-12,3,cages=1
        """;

    [Fact]
    public void Three_durations_get_a_sixth_two_thirds_and_a_sixth()
    {
        const string Sheet = """
            Project,Task,Best,Most likely,Worst,Cost,PoS,Revenue
            A,one,2,3,6,10,60%,99
            A,two,3,3,9,10,100%,
            """;

        ImmutableArray<ProjectTask> tasks = ImportFile(Sheet).Valid().Projects[0].Tasks;

        Assert.Equal(
            [
                ("success (best case)", 2, 0.1), ("success", 3, 0.4), ("success (worst case)", 6, 0.1),
                ("failure (best case)", 2, 0.066667), ("failure", 3, 0.266667), ("failure (worst case)", 6, 0.066667),
            ],
            OutcomesOf(tasks[0]));
        Assert.Equal([("success", 3, 0.833333), ("success (worst case)", 9, 0.166667)], OutcomesOf(tasks[1]));
        ImportFile("Project,Task,Best,Likely,Worst,Cost,PoS,Revenue\nA,one,4,3,6,10,60%,99")
            .AssertProblem("C2", "longer than the likely");

        static IEnumerable<(string, int, double)> OutcomesOf(ProjectTask task) =>
            task.Outcomes.Zip(task.Odds[0], (outcome, chance) => (outcome.Id, outcome.Duration, Math.Round(chance, 6)));
    }

    [Fact]
    public void Outcome_rows_give_odds_that_follow_the_previous_outcome()
    {
        Project project = ImportFile(Outcomes.Replace("9000,", "9000,weak")).Valid().Projects[0];

        Assert.Equal(
            [new("clean", 3, 200, true), new("weak", 5, 260, true), new Outcome("dead", 2, 200, false)],
            project.Tasks[0].Outcomes);
        Assert.Equal([[0.9, 0.1], [0.5, 0.5], []], project.Tasks[1].Odds.Select(row => row.ToArray()));
        Assert.Equal([1], project.Done);
    }

    [Theory]
    [InlineData("30%", "40%", "H2", "sum to 1.1")]
    [InlineData("30%", "31.2%", "H2", "sum to 1.012, not 1. Correct them")]
    [InlineData("dead,no", "dead,", "D4", "whether the project goes on")]
    [InlineData("no,weak", "no,waek", "E8", "Did you mean \"weak\"?")]
    [InlineData("weak,6", "weak,7", "F6", "differs from \"6\" in F5")]
    [InlineData("9000,", "9000,passed", "J2", "which outcome")]
    public void A_fault_in_outcome_rows_is_named(string valid, string faulty, string cell, string words) =>
        ImportFile(Outcomes.Replace(valid, faulty)).AssertProblem(cell, words);

    [Fact]
    public void A_success_row_and_a_failure_row_are_the_task_row() => ImportFile("""
        Project,Task,Outcome,Duration,Cost,Probability,Revenue,Revenue falls from,Revenue zero at
        Größe-1,Potency,success,7,1250.5,0.7,1200000,14,70
        Größe-1,Potency,failure,7,1250.5,0.3,1200000,14,70
        Größe-1,Total synthesis,,42,1250,0.65,1200000,14,70
        B 2,Potency,success,14,95,0.55,48000,28,91
        B 2,Potency,failure,14,95,0.45,48000,28,91
        """).AssertClean();

    [Theory]
    [InlineData("per-task", "0.7", "0.65")]
    [InlineData("to-launch", "45.5%", "0.65")]
    [InlineData("from-start", "0.7", "45.5%")]
    public void A_PTRS_is_asked_about_and_counts_each_risk_once(string answer, string first, string second)
    {
        string sheet = With("Success probability", "PTRS", "0.65", second, "0.7", first);

        ImportFile(sheet).AssertAsks(QuestionTopic.Ptrs, "E1");
        ImportFile(sheet, Options.Answering(QuestionTopic.Ptrs, answer)).AssertClean();
    }

    [Fact]
    public void A_PTRS_for_a_whole_project_is_spread_and_one_that_cannot_be_cumulative_is_refused()
    {
        string sheet = With("Success probability", "PTRS", "0.7", "0.25", "0.65", "");

        Project project = ImportFile(sheet, Options.Answering(QuestionTopic.Ptrs, "whole-project")).Valid().Projects[0];

        Assert.Equal([0.5, 0.5], project.Tasks.Select(task => task.Odds[0][0]));
        ImportFile(With("Success probability", "PTRS"), Options.Answering(QuestionTopic.Ptrs, "to-launch"))
            .AssertProblem("E2", "more than the next task's");
        ImportFile(With("Success probability", "PTRS", "0.7", "170%")).AssertProblem("E2", "not a probability");
    }

    // 543874.5 = 0.7 × 0.65 × 1200000 − 1250.5 − 0.7 × 1250, and 26305 = 0.55 × 48000 − 95.
    [Theory]
    [InlineData("gross", "1200000", "48000")]
    [InlineData("net", "1197499.5", "47905")]
    [InlineData("risk-adjusted", "543874.5", "26305")]
    public void An_NPV_is_asked_about_and_counts_each_cost_once(string answer, string first, string second)
    {
        string sheet = With("Revenue,", "NPV,", "1200000", first, "48000", second);

        ImportFile(sheet).AssertAsks(QuestionTopic.Npv, "F1");
        ImportFile(sheet, Options.Answering(QuestionTopic.Npv, answer)).AssertClean();
    }

    [Theory]
    [InlineData("net", 120)]
    [InlineData("risk-adjusted", 240)]
    public void An_NPV_leaves_out_the_tasks_that_are_done(string answer, int revenue)
    {
        const string Sheet = "Project,Task,Duration,Cost,PoS,NPV,Status\nA,one,1,7,0.1,100,passed\nA,two,1,20,0.5,,";

        Project project = ImportFile(Sheet, Options.Answering(QuestionTopic.Npv, answer)).Valid().Projects[0];

        Assert.Equal([new RevenuePoint(0, revenue)], project.Revenue);
    }

    [Fact]
    public void An_NPV_beside_a_revenue_is_used_only_if_the_user_maps_it()
    {
        const string Sheet = "Project,Task,Duration,Cost,PoS,Revenue,NPV\nA,one,1,1,1,900,500";
        ImportOptions mapped = Options.Answering(QuestionTopic.Column, "G=npv").Answering(QuestionTopic.Npv, "gross");

        Assert.Equal(900, ImportFile(Sheet).Valid().Projects[0].Revenue[0].Value);
        Assert.Equal(500, ImportFile(Sheet, mapped).Valid().Projects[0].Revenue[0].Value);
    }

    [Fact]
    public void Kinds_resources_releases_and_statuses_are_read()
    {
        ImportOptions options =
            Options with { Labs = 1, LabsOfKind = Counts("animal", 2), Resources = Counts("cages", 4) };

        ImportResult result = ImportFile(Underway, options);
        Portfolio portfolio = result.Valid();

        Assert.Equal(["assay-1", "Animal-1", "Animal-2"], portfolio.Labs.Select(lab => lab.Id));
        Assert.Equal([new Resource("cages", 4), new Resource("staff", 3)], portfolio.Resources);
        Assert.Equal([new ResourceUse(0, 2), new ResourceUse(1, 2)], portfolio.Projects[0].Tasks[1].Uses);
        Assert.Equal(new RunningAtStart("Animal-1", 2), portfolio.Projects[0].Running);
        Assert.True(portfolio.Projects[1].HasEndedAtStart);
        Assert.Equal(2, portfolio.Projects[2].Release);
        result.AssertNote("\"HPLC\" was ignored");
        result.AssertNote("counted from today, 2027-01-04");
    }

    [Theory]
    [InlineData("failed", "Amber", "H4", "not a task's status")]
    [InlineData("900,Done", "900,Failed", "H3", "has not passed")]
    [InlineData("2026-12-20", "2027-02-20", "I3", "after the start")]
    [InlineData(",,2027-01-12,3", "running,,,1", "H5", "More tasks are running than there are labs")]
    [InlineData("01-12,3", "01-12,4", "K5", "can never start")]
    [InlineData("failed,,", "failed,,5", "J4", "has begun")]
    public void A_fault_in_work_under_way_is_named(string valid, string faulty, string cell, string words) =>
        ImportFile(Underway.Replace(valid, faulty), Options with { Labs = 1 }).AssertProblem(cell, words);

    [Fact]
    public void Another_spelling_of_a_kind_makes_no_new_lab()
    {
        string[] kinds = ["Zellküche", "zellku\u0308che.", "BSL-2", "ＢＳＬ-2", "BSL-2+"];
        string rows = string.Concat(kinds.Select((kind, index) => $"A,T{index},1,1,1,9,{kind}\n"));

        Portfolio portfolio = ImportFile($"Project,Task,Duration,Cost,PoS,Revenue,Lab\n{rows}").Valid();

        Assert.Equal(["Zellküche", "BSL-2", "BSL-2+"], portfolio.Labs.Select(lab => lab.Kind).Distinct());
    }

    [Fact]
    public void An_order_column_sorts_the_tasks()
    {
        const string Sheet = "Project,Task,Seq,Duration,Cost,PoS,Revenue\nA,second,20,1,1,1,9\nA,first,3,1,1,1,9";

        Assert.Equal(["first", "second"], ImportFile(Sheet).Valid().Projects[0].Tasks.Select(task => task.Id));
        ImportFile(Sheet.Replace(",20,", ",3,")).AssertProblem("C3", "is also number \"3\"");
        ImportFile(Sheet.Replace(",20,", ",,")).AssertProblem("C2", "other tasks of the project have a place");
    }

    [Fact]
    public void Revenue_that_began_to_fall_before_the_start_is_partly_gone() => Assert.Equal(
        [new RevenuePoint(0, 36000), new RevenuePoint(30, 0)],
        ImportFile(With("28,91", "2026-12-25,2027-02-03")).Valid().Projects[1].Revenue);

    [Fact]
    public void A_revision_keeps_the_settings_and_labs_that_it_is_not_given()
    {
        ImportOptions settings = Options with
        {
            Tick = TimeSpan.FromDays(7),
            YearlyDiscount = 0.1,
            Currency = "€",
            RequireApproval = true,
            Name = "kept",
        };
        Portfolio old = ImportFile(Text, settings).Valid() with
        {
            Labs = [new Lab("Bench", "", TimeSpan.FromDays(2))],
            Start = new DateTimeOffset(2026, 5, 4, 8, 0, 0, TimeSpan.Zero),
        };

        Assert.Equal(0.0018, old.DiscountPerTick, 4);
        Assert.Equal(Canonical(old), Canonical(ImportFile(Text, Options with { Labs = null, Revises = old }).Valid()));
        ImmutableArray<Lab> twoLabs = ImportFile(Text, Options with { Revises = old }).Valid().Labs;
        Assert.Equal(["Bench", "lab-1"], twoLabs.Select(lab => lab.Id));
    }

    [Fact]
    public void A_revision_does_not_read_the_status_of_a_project_that_has_gone_on()
    {
        Portfolio old = ImportFile(Underway).Valid();
        ImportOptions revision = Options with { Revises = old, Booked = ["A"] };

        ImportResult later = ImportFile(Underway.Replace("In progress", "passed"), revision);

        Assert.Equal(Canonical(old), Canonical(later.Valid()));
        later.AssertNote("H2, H3: The status was not read");
    }

    private static ImmutableDictionary<string, int> Counts(string name, int count) =>
        ImmutableDictionary<string, int>.Empty.Add(name, count);
}

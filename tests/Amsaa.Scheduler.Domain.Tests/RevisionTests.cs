using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class RevisionTests
{
    // A's screen was clean and its tox is running in Größe. B is running in lab-2.
    private readonly TestLog _log = new TestLog().Decide(0, new TaskStart(0, 0, 0));

    public RevisionTests()
    {
        _log.Complete(3, _log.Completion("c1"));
        _log.Decide(3, new TaskStart(0, 1, 2), new TaskStart(1, 0, 1));
    }

    [Fact]
    public void A_revision_keeps_work_done_and_running_however_it_renumbers_things()
    {
        Portfolio revised = Edited(
            "{'id': 'lab-1'}, ", "",
            "'kind': 'animal'}", "'kind': 'animal'}, {'id': 'lab-9'}",
            "'staff': 3}", "'staff': 4, 'cages': 1}",
            "'cost': 200", "'cost': 999",
            "{'id': 'clean'",
            "{'id': 'new', 'duration': 1, 'cost': 1, 'success': false, 'probability': 0}, {'id': 'clean'",
            "'id': 'C', 'release': 7", "'id': 'D'");
        Assert.Empty(Revisions.Check(_log.State, revised));

        _log.Append(new PortfolioRevised("March review", revised), 4);

        Assert.Equal(
            [ProjectProgress.Running(1, 1, 1, 1), ProjectProgress.Running(0, 0, 0, 1), ProjectProgress.Ready(0, 0)],
            _log.SituationOn(4).Projects);
        Assert.Equal(["D@lab-9"], _log.Plan(4));
        Assert.Equal(-200, Books.ProfitOf(_log.State).Amount);
    }

    [Theory]
    [InlineData("'1d'", "'1w'", "tick: It cannot change")]
    [InlineData("0.01", "0.02", "discountPerTick: It cannot change")]
    [InlineData("'tick'", "'start': '2027-02-01', 'tick'", "Write 2027-01-04T08:00:00Z")]
    [InlineData("'id': 'B'", "'id': 'B2'", "project 'B': It is left out")]
    [InlineData("'screen'", "'assay'", "must still begin with 'screen', 'tox'")]
    [InlineData("clean", "pure", "the outcome 'clean', a success, which the revision no longer has")]
    [InlineData(
        "{'id': 'lab-2'}, ", "", "lab 'lab-2': It is running task 'make' of project 'B', so it cannot be retired")]
    [InlineData("'labKind': 'animal', ", "", "of another kind")]
    [InlineData("'tox',", "'tox', 'uses': {'staff': 2},", "The running tasks use 4, and there would be 3")]
    [InlineData("{'id': 'B',", "{'id': 'B', 'release': 5,", "after the project began")]
    [InlineData("{'id': 'A',", "{'id': 'A', 'done': {'screen': 'weak'},", "at the start cannot change")]
    [InlineData("'release': 7,", "'running': {'task': 'make', 'lab': 'lab-1'},", "Only a new portfolio")]
    public void A_revision_that_contradicts_the_work_is_refused_with_the_reason(string from, string to, string reason)
    {
        InputProblem problem = Assert.Single(Revisions.Check(_log.State, Edited(from, to)));

        Assert.Contains(DoubleQuoted(reason), problem.ToString());
    }

    [Fact]
    public void No_task_can_follow_the_one_that_earned_the_revenue()
    {
        const string Made = "'cost': 50, 'success': true, 'probability': 1}]}";
        const string Packed = "{'id': 'packed', 'duration': 1, 'cost': 1, 'success': true, 'probability': 1}";
        Portfolio longer = Edited(Made, $"{Made}, {{'id': 'pack', 'outcomes': [{Packed}]}}");
        Assert.Empty(Revisions.Check(_log.State, longer));

        _log.Complete(5, _log.Completion("c3"));

        Assert.Contains("no task can follow it", Assert.Single(Revisions.Check(_log.State, longer)).Cause);
    }

    [Fact]
    public void A_revision_is_refused_if_its_editor_had_not_seen_the_last_one()
    {
        long seen = _log.State.Version;
        _log.Append(new PortfolioRevised("More staff", Edited("'staff': 3", "'staff': 4")), 4);
        var revision = new RevisePortfolio(Edited("'staff': 3", "'staff': 5"), seen, "Still more");

        Assert.Empty(Assert.Throws<RevisionRefusedException>(() => Revisions.Judge(_log.State, revision)).Problems);
        Assert.NotNull(Revisions.Judge(_log.State, revision with { Seen = _log.State.Version }));
    }

    [Fact]
    public void The_differences_name_each_figure_that_changed()
    {
        Portfolio revised = Edited(
            "lab-1", "Lab 9",
            "'staff': 3", "'staff': 5",
            "'time': 40", "'time': 50",
            "700", "750.50",
            "'clean': 0.9", "'clean': 0.8",
            "'clean': 0.1", "'clean': 0.2");
        string[] expected =
        [
            "lab 'lab-1' removed",
            "lab 'Lab 9' added: kind none",
            "resource 'staff', units: 3 → 5",
            "project 'A', revenue: 9000 at tick 10, 0 at tick 40 → 9000 at tick 10, 0 at tick 50",
            "project 'A', task 'tox', outcome 'safe', cost: 700 → 750.5",
            "project 'A', task 'tox', outcome 'safe', probability: "
                + "0.9 after 'clean', 0 after 'weak' → 0.8 after 'clean', 0 after 'weak'",
            "project 'A', task 'tox', outcome 'toxic', probability: "
                + "0.1 after 'clean', 0.5 after 'weak' → 0.2 after 'clean', 0.5 after 'weak'",
        ];

        Assert.Equal(
            expected.Select(DoubleQuoted),
            Differences.Between(_log.State.Portfolio, revised).Select(difference => difference.ToString()));
    }
}

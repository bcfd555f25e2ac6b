using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class ReportRulesTests
{
    // Task "screen" of project A has run since day 1, as command c1.
    private readonly TestLog _log = new TestLog().Decide(1, new TaskStart(0, 0, 0));

    [Fact]
    public void The_books_use_the_reported_times_and_costs()
    {
        _log.Complete(9, _log.Completion("c1") with { Outcome = "clean", Cost = 212.5m, FinishedAt = Day(4) });
        _log.Decide(9.5, new TaskStart(0, 1, 2));
        DateTimeOffset finishedAt = Day(20.5).ToOffset(TimeSpan.FromHours(1));
        TaskCompleted last = _log.Complete(30, _log.Completion("c2") with { FinishedAt = finishedAt });

        Assert.Equal(5850, last.Revenue);
        double expected = Discounted(5850, day: 20.5) - Discounted(212.5, day: 1) - Discounted(700, day: 9.5);
        Assert.Equal(expected, _log.Profit, 1e-5);
    }

    [Theory]
    [InlineData(0.001, true, null, "clean", 200)]
    [InlineData(4.1, true, null, "weak", 260)]
    [InlineData(4, true, null, "clean", 200)]
    [InlineData(4, true, 250, "weak", 250)]
    [InlineData(900, true, null, "weak", 260)]
    [InlineData(5, false, null, "dead", 150)]
    public void A_missing_outcome_is_the_nearest_with_the_same_result(
        double days, bool success, int? cost, string outcome, int booked)
    {
        TaskCompleted completed = _log.Complete(1 + days, _log.Completion("c1", success) with { Cost = cost });

        Assert.Equal((outcome, booked), (completed.Outcome, completed.Cost));
        Assert.Equal(cost is null ? ["outcome", "cost", "finishedAt"] : ["outcome", "finishedAt"], completed.Inferred);
    }

    [Theory]
    [InlineData(null, "tolerable")]
    [InlineData("safe", "safe")]
    public void An_outcome_that_the_odds_rule_out_is_never_inferred_but_may_be_reported(string? reported, string booked)
    {
        _log.Complete(6, _log.Completion("c1") with { Outcome = "weak" });
        _log.Decide(6, new TaskStart(0, 1, 2));

        Assert.Equal(booked, _log.Complete(12, _log.Completion("c2") with { Outcome = reported }).Outcome);
    }

    [Fact]
    public void A_task_may_fail_where_the_model_said_it_could_not()
    {
        _log.Decide(1, new TaskStart(1, 0, 1));

        TaskCompleted failed = _log.Complete(2, _log.Completion("c2", success: false));

        Assert.Equal((null, 50, null), (failed.Outcome, failed.Cost, failed.Revenue));
        Assert.True(_log.State.Projects["B"].HasFailed);
    }

    [Fact]
    public void Project_and_task_stand_in_for_the_command() =>
        Assert.Equal("c1", _log.Complete(4, "'project': 'A', 'task': 'screen', 'success': true").CommandId);

    [Theory]
    [InlineData("c9", null, null, null, "UnknownTask", "no command \"c9\"")]
    [InlineData(null, "a", "screen", null, "UnknownTask", "Did you mean \"A\"?")]
    [InlineData(null, "A", "scren", null, "UnknownTask", "Did you mean \"screen\"?")]
    [InlineData(null, "A", "tox", null, "NotRunning", "is not running")]
    [InlineData("c1", "B", null, null, "Inconsistent", "is for task \"screen\"")]
    [InlineData("c1", null, null, "shiny\n", "UnknownOutcome", "no outcome \"shiny\\u000A\"")]
    [InlineData("c1", null, null, "dead", "Inconsistent", "is a failure, but the report says success")]
    public void A_completion_that_does_not_fit_is_rejected_with_the_reason(
        string? command, string? project, string? task, string? outcome, string code, string reason)
    {
        PortfolioState before = _log.State;
        CompletionReport report = _log.Completion(command) with { Project = project, Task = task, Outcome = outcome };

        ReportRejected rejected = Rejected(_log.Report(4, report));

        Assert.Equal(code, rejected.Code.ToString());
        Assert.Contains(reason, rejected.Reason);
        Assert.Equal(before with { Version = before.Version + 1, RecordedAt = Day(4) }, _log.State);
    }

    [Fact]
    public void A_repeat_changes_nothing_but_its_id_cannot_say_anything_else()
    {
        CompletionReport report = _log.Completion("c1") with { Cost = 212.5m, FinishedAt = Day(3) };
        _log.Complete(4, report);

        DateTimeOffset sameInstant = Day(3).ToOffset(TimeSpan.FromHours(-5));
        Assert.Null(_log.Report(5, report with { Cost = 212.500m, FinishedAt = sameInstant }));
        Assert.Equal(RejectionCode.ReportIdReused, CodeOf(5, report with { Cost = 213 }));
        Assert.Equal(RejectionCode.ReportIdReused, CodeOf(5, StartOfC1(report.ReportId)));
        Assert.Equal(RejectionCode.AlreadyReported, CodeOf(5, _log.Completion("c1", success: false)));
    }

    [Fact]
    public void A_rejected_report_is_judged_afresh()
    {
        CompletionReport early = _log.Completion(null) with { Project = "B", Task = "make" };
        Assert.Equal(RejectionCode.NotRunning, CodeOf(2, early));

        _log.Decide(3, new TaskStart(1, 0, 1));

        Assert.Equal("c2", _log.Complete(5, early).CommandId);
    }

    [Fact]
    public void A_labs_clock_may_be_a_little_out_but_no_more()
    {
        Assert.Equal(RejectionCode.ImpossibleTime, CodeOf(4, EndOfC1(Day(4).AddMinutes(6))));
        Assert.Equal(RejectionCode.ImpossibleTime, CodeOf(4, EndOfC1(Day(1).AddMinutes(-6))));
        Assert.Equal(RejectionCode.ImpossibleTime, CodeOf(4, EndOfC1(DateTimeOffset.MinValue)));
        Assert.Equal(Day(1), _log.Complete(4, EndOfC1(Day(1).AddMinutes(-4))).FinishedAt);
    }

    [Fact]
    public void A_task_runs_from_its_reported_start_which_is_reported_once()
    {
        _log.Report(11, StartOfC1("s1"));

        Assert.Equal(RejectionCode.AlreadyReported, CodeOf(12, StartOfC1("s2")));
        Assert.Equal("clean", _log.Complete(14, _log.Completion("c1")).Outcome);
        Assert.Equal(-Discounted(200, day: 11), _log.Profit, 1e-5);
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData(2, 2)]
    public void A_start_may_be_reported_after_the_end_but_not_be_after_it(int? reported, int booked)
    {
        _log.Complete(4, _log.Completion("c1"));

        Assert.Equal(RejectionCode.ImpossibleTime, CodeOf(9, StartOfC1("s", Day(5))));
        _log.Report(9, StartOfC1("s", reported is { } day ? Day(day) : null));
        Assert.Equal(Day(booked), _log.State.AttemptOf("c1")!.Started!.StartedAt);
    }

    [Fact]
    public void A_start_that_was_delayed_on_its_way_does_not_refute_the_reported_end()
    {
        _log.Report(9, StartOfC1("s"));

        Assert.Equal(RejectionCode.ImpossibleTime, CodeOf(9, EndOfC1(Day(0.5))));
        TaskCompleted completed = _log.Complete(9, EndOfC1(Day(6)));

        Assert.Equal((Day(6), "weak"), (completed.FinishedAt, completed.Outcome));
        Assert.Equal(-Discounted(260, day: 1), _log.Profit, 1e-5);
    }

    [Fact]
    public void A_start_that_the_lab_dated_refutes_an_earlier_end()
    {
        _log.Report(9, StartOfC1("s", Day(8)));

        Assert.Equal(RejectionCode.ImpossibleTime, CodeOf(9, EndOfC1(Day(6))));
    }

    private static StartReport StartOfC1(string reportId, DateTimeOffset? at = null) =>
        new() { ReportId = reportId, CommandId = "c1", StartedAt = at };

    private CompletionReport EndOfC1(DateTimeOffset at) => _log.Completion("c1") with { FinishedAt = at };

    private RejectionCode CodeOf(double day, Report report) => Rejected(_log.Report(day, report)).Code;
}

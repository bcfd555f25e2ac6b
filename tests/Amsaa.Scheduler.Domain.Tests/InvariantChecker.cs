using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>
/// Checks every start against the rules, and keeps its own books. It reads only events, and shares no code with the
/// fold.
/// </summary>
internal sealed class InvariantChecker
{
    private readonly List<SeenAttempt> _attempts = [];
    private readonly HashSet<ProjectId> _stopped = [];
    private readonly Dictionary<LabId, (DateTimeOffset At, DateTimeOffset DownUntil)> _labs = [];
    private Portfolio _portfolio = null!;
    private bool _isPaused;

    public double Profit =>
        _portfolio.Projects.Sum(RevenueOf) - _attempts.Sum(attempt => ValueAtStart(attempt.Cost, attempt.Start));

    public void Check(PortfolioEvent fact, DateTimeOffset now)
    {
        switch (fact)
        {
            case PortfolioDefined defined:
                SetPortfolio(defined.Portfolio);
                break;
            case PortfolioRevised revised:
                SetPortfolio(revised.Portfolio);
                break;
            case DecisionMade decision:
                Assert.Equal(_portfolio.RequireApproval, decision.Proposal is true);
                Assert.False(_isPaused);
                Begin(_portfolio.RequireApproval ? [] : decision.Start, now);
                break;
            case ProposalAccepted accepted:
                Begin(accepted.Start, now);
                break;
            case TaskEvent taskEvent:
                Update(AttemptOf(taskEvent.CommandId), taskEvent);
                break;
            case LabDown down:
                SetLab(down.Lab, down.At, down.Until ?? DateTimeOffset.MaxValue);
                if (down.Lost is { } lost)
                {
                    AttemptOf(lost.CommandId).Book(AttemptResult.Lost, lost.Cost);
                }

                break;
            case LabUp up:
                SetLab(up.Lab, up.At, downUntil: up.At);
                break;
            case ProjectHeld held:
                _stopped.Add(held.Project);
                break;
            case ProjectDropped dropped:
                _stopped.Add(dropped.Project);
                break;
            case ProjectResumed resumed:
                _stopped.Remove(resumed.Project);
                break;
            case PortfolioPaused or PortfolioArchived or PortfolioResumed:
                _isPaused = fact is not PortfolioResumed;
                break;
        }

        AssertNothingIsOverbooked();
    }

    private void Update(SeenAttempt attempt, TaskEvent fact)
    {
        switch (fact)
        {
            case TaskStarted started when !attempt.IsStartCorrected:
                attempt.Start = started.StartedAt;
                break;
            case TaskCompleted done:
                AttemptResult result = done.Success ? AttemptResult.Success : AttemptResult.Failure;
                attempt.Book(result, done.Cost, done.FinishedAt, done.Revenue);
                break;
            case TaskCorrected { New: var booking }:
                attempt.IsStartCorrected |= attempt.Start != booking.StartedAt;
                attempt.Start = booking.StartedAt;
                attempt.Book(booking.Result, booking.Cost ?? 0, booking.FinishedAt ?? default, booking.Revenue);
                break;
            case TaskDeclined or CommandWithdrawn:
                attempt.Book(AttemptResult.Withdrawn, cost: 0);
                break;
            case TaskAborted aborted:
                if (Progress(ProjectOf(attempt.Command)).Last == attempt)
                {
                    _stopped.Add(aborted.Project);
                }

                attempt.Book(AttemptResult.Aborted, aborted.Cost);
                break;
        }
    }

    private void SetPortfolio(Portfolio portfolio)
    {
        _portfolio = portfolio;
        _stopped.IntersectWith(portfolio.Projects.Select(project => project.Id));
        foreach (LabId retired in _labs.Keys.Except(portfolio.Labs.Select(lab => lab.Id)).ToList())
        {
            _labs.Remove(retired);
        }
    }

    private void SetLab(LabId lab, DateTimeOffset at, DateTimeOffset downUntil)
    {
        if (at >= _labs.GetValueOrDefault(lab).At)
        {
            _labs[lab] = (at, downUntil);
        }
    }

    private void Begin(IEnumerable<CommandedStart> starts, DateTimeOffset now)
    {
        foreach (CommandedStart start in starts)
        {
            Project project = ProjectOf(start);
            (int passed, SeenAttempt? last) = Progress(project);
            Assert.False(_isPaused || _stopped.Contains(start.Project), "Stopped work started.");
            Assert.True(IsNext(start.Task, project, passed, last), "A task started out of order.");
            Assert.True(passed > 0 || now >= Day(project.Release), "A project started before its release.");
            Assert.True(now >= _labs.GetValueOrDefault(start.Lab).DownUntil, "A task went to a lab that is down.");
            Assert.DoesNotContain(_attempts, attempt => attempt.Command.CommandId == start.CommandId);
            _attempts.Add(new SeenAttempt(start) { Start = now });
        }
    }

    private void AssertNothingIsOverbooked()
    {
        CommandedStart[] running =
            [.. _attempts.Where(attempt => attempt.Result is null).Select(attempt => attempt.Command)];
        Assert.Distinct(running.Select(start => start.Lab));
        foreach (CommandedStart start in running)
        {
            Assert.Equal(TaskOf(start).LabKind, _portfolio.Labs.Single(lab => lab.Id == start.Lab).Kind);
        }

        ResourceUse[] uses = [.. running.SelectMany(start => TaskOf(start).Uses)];
        foreach ((int index, Resource resource) in _portfolio.Resources.Index())
        {
            Assert.InRange(uses.Where(use => use.Resource == index).Sum(use => use.Amount), 0, resource.Capacity);
        }
    }

    /// <summary>The tasks passed, and the last attempt that counts.</summary>
    private (int Passed, SeenAttempt? Last) Progress(Project project)
    {
        int passed = 0;
        SeenAttempt? last = null;
        foreach (SeenAttempt attempt in _attempts.Where(attempt => attempt.Command.Project == project.Id))
        {
            bool mayCount = attempt.Result is null or AttemptResult.Success or AttemptResult.Failure;
            if (mayCount && IsNext(attempt.Command.Task, project, passed, last))
            {
                last = attempt;
                passed += attempt.Result == AttemptResult.Success ? 1 : 0;
            }
        }

        return (passed, last);
    }

    private static bool IsNext(TaskId task, Project project, int passed, SeenAttempt? last) =>
        last is null or { Result: AttemptResult.Success } && project.Tasks.ElementAtOrDefault(passed)?.Id == task;

    private double RevenueOf(Project project)
    {
        (int passed, SeenAttempt? last) = Progress(project);
        return passed == project.Tasks.Length && last?.Revenue is { } revenue ? ValueAtStart(revenue, last.End) : 0;
    }

    private SeenAttempt AttemptOf(CommandId id) => _attempts.Single(attempt => attempt.Command.CommandId == id);

    private Project ProjectOf(CommandedStart start) =>
        _portfolio.Projects.Single(project => project.Id == start.Project);

    private ProjectTask TaskOf(CommandedStart start) => ProjectOf(start).Tasks.Single(task => task.Id == start.Task);

    private static double ValueAtStart(decimal amount, DateTimeOffset at) =>
        Discounted((double)amount, (at - Day(0)).TotalDays);

    private sealed class SeenAttempt(CommandedStart command)
    {
        public CommandedStart Command => command;

        public DateTimeOffset Start { get; set; }

        public bool IsStartCorrected { get; set; }

        public DateTimeOffset End { get; private set; }

        public AttemptResult? Result { get; private set; }

        public decimal Cost { get; private set; }

        public decimal? Revenue { get; private set; }

        public void Book(AttemptResult? result, decimal cost, DateTimeOffset end = default, decimal? revenue = null)
        {
            Result = result;
            Cost = cost;
            End = end;
            Revenue = revenue;
        }
    }
}

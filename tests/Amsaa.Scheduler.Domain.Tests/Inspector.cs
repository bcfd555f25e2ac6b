using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>Checks every start against the rules, and keeps its own books. It reads only events, and shares nothing with the fold.</summary>
internal sealed class Inspector
{
    private readonly List<Work> _work = [];
    private readonly HashSet<ProjectId> _stopped = [];
    private readonly Dictionary<LabId, (DateTimeOffset At, DateTimeOffset DownUntil)> _labs = [];
    private Portfolio _portfolio = null!;
    private bool _isPaused;

    public double Profit => _portfolio.Projects.Sum(project => Progress(project) is (var passed, { Revenue: { } revenue } last) && passed == project.Tasks.Length ? Discounted(revenue, last.End) : 0)
        - _work.Sum(work => Discounted(work.Cost, work.Start));

    public void See(PortfolioEvent fact, DateTimeOffset now)
    {
        Work? work = _work.Find(known => known.Command.CommandId == ((fact as TaskEvent)?.CommandId ?? (fact as LabDown)?.Lost?.CommandId));
        switch (fact)
        {
            case PortfolioDefined or PortfolioRevised:
                _portfolio = (fact as PortfolioDefined)?.Portfolio ?? ((PortfolioRevised)fact).Portfolio;
                _stopped.IntersectWith(_portfolio.Projects.Select(project => project.Id));
                _labs.Keys.Except(_portfolio.Labs.Select(lab => lab.Id)).ToList().ForEach(lab => _labs.Remove(lab));
                break;
            case DecisionMade decision:
                Assert.Equal(_portfolio.RequireApproval, decision.Proposal is true);
                Assert.False(_isPaused);
                Begin(_portfolio.RequireApproval ? [] : decision.Start, now);
                break;
            case ProposalAccepted accepted:
                Begin(accepted.Start, now);
                break;
            case TaskStarted started when !work!.IsStartCorrected:
                work.Start = started.StartedAt;
                break;
            case TaskCompleted done:
                (work!.Result, work.End, work.Cost, work.Revenue) = (done.Success ? AttemptResult.Success : AttemptResult.Failure, done.FinishedAt, done.Cost, done.Revenue);
                break;
            case TaskCorrected { New: var booked }:
                work!.IsStartCorrected |= work.Start != booked.StartedAt;
                (work.Start, work.Result, work.End, work.Cost, work.Revenue) = (booked.StartedAt, booked.Result, booked.FinishedAt ?? default, booked.Cost ?? 0, booked.Revenue);
                break;
            case TaskDeclined or CommandWithdrawn or TaskAborted:
                _stopped.UnionWith(fact is TaskAborted && Progress(ProjectOf(work!.Command)).Last == work ? [work.Command.Project] : []);
                (work!.Result, work.Cost) = (AttemptResult.Withdrawn, (fact as TaskAborted)?.Cost ?? 0);
                break;
            case LabDown down:
                Hear(down.Lab, down.At, down.Until ?? DateTimeOffset.MaxValue);
                work?.Result = AttemptResult.Lost;
                work?.Cost = down.Lost!.Cost;
                break;
            case LabUp up:
                Hear(up.Lab, up.At, up.At);
                break;
            case ProjectHeld or ProjectDropped:
                _stopped.Add((fact as ProjectHeld)?.Project ?? ((ProjectDropped)fact).Project);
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

    private void Hear(LabId lab, DateTimeOffset at, DateTimeOffset downUntil) => _labs[lab] = _labs.GetValueOrDefault(lab).At > at ? _labs[lab] : (at, downUntil);

    private void Begin(IEnumerable<CommandedStart> starts, DateTimeOffset now)
    {
        foreach (CommandedStart start in starts)
        {
            Project project = ProjectOf(start);
            (int passed, Work? last) = Progress(project);
            Assert.False(_isPaused || _stopped.Contains(start.Project), "Stopped work started.");
            Assert.True(last is null or { Result: AttemptResult.Success } && project.Tasks[passed].Id == start.Task, "A task started out of order.");
            Assert.True(passed > 0 || now >= Story.Day(project.Release), "A project started before its release.");
            Assert.True(now >= _labs.GetValueOrDefault(start.Lab).DownUntil, "A task went to a lab that is down.");
            Assert.DoesNotContain(_work, work => work.Command.CommandId == start.CommandId);
            _work.Add(new Work(start) { Start = now });
        }
    }

    private void AssertNothingIsOverbooked()
    {
        var running = _work.Where(work => work.Result is null).Select(work => (work.Command.Lab, Task: ProjectOf(work.Command).Tasks.Single(task => task.Id == work.Command.Task))).ToList();
        Assert.Distinct(running.Select(work => work.Lab));
        Assert.All(running, work => Assert.Equal(work.Task.LabKind, _portfolio.Labs.Single(lab => lab.Id == work.Lab).Kind));
        Assert.All(_portfolio.Resources.Index(), resource =>
            Assert.InRange(running.SelectMany(work => work.Task.Uses).Where(use => use.Resource == resource.Index).Sum(use => use.Amount), 0, resource.Item.Capacity));
    }

    /// <summary>The tasks passed, and the last attempt that counts.</summary>
    private (int Passed, Work? Last) Progress(Project project)
    {
        (int passed, Work? last) = (0, null);
        foreach (Work work in _work.Where(work => work.Command.Project == project.Id && work.Result is null or AttemptResult.Success or AttemptResult.Failure))
        {
            if (last is null or { Result: AttemptResult.Success } && passed < project.Tasks.Length && project.Tasks[passed].Id == work.Command.Task)
            {
                (passed, last) = (passed + (work.Result == AttemptResult.Success ? 1 : 0), work);
            }
        }

        return (passed, last);
    }

    private Project ProjectOf(CommandedStart start) => _portfolio.Projects.Single(project => project.Id == start.Project);

    private static double Discounted(decimal amount, DateTimeOffset at) => (double)amount / Math.Pow(1.01, (at - Story.Start).TotalDays);

    private sealed class Work(CommandedStart command)
    {
        public CommandedStart Command => command;

        public DateTimeOffset Start { get; set; }

        public bool IsStartCorrected { get; set; }

        public DateTimeOffset End { get; set; }

        public AttemptResult? Result { get; set; }

        public decimal Cost { get; set; }

        public decimal? Revenue { get; set; }
    }
}

using System.Text;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using RunnerUp = Amsaa.Scheduler.Domain.Events.RunnerUp;

namespace Amsaa.Benchmarks.Harness;

/// <summary>
/// A made-up log of a busy portfolio at the size limits. Its events have the daemon's forms and pass through the fold,
/// but no planner made its decisions.
/// </summary>
internal sealed class LongLog
{
    public const string Id = "long";

    private const int Labs = 100;

    private static readonly DateTimeOffset Start = new(2027, 1, 4, 8, 0, 0, TimeSpan.Zero);

    private readonly Random _random = new(1);
    private readonly Queue<string> _waiting = new();
    private readonly string?[] _commandInLab = new string?[Labs];
    private PortfolioState _state;
    private int _reports;

    private DateTimeOffset Now => Start.AddMinutes(_state?.Version ?? 0);

    /// <summary>The flow of news leaves a million events just short of the end of the work.</summary>
    public IEnumerable<StoredEvent> Events()
    {
        HashChain chain = HashChain.Empty;
        foreach (PortfolioEvent fact in Facts())
        {
            StoredEvent stored = chain.Seal(new StoredEvent
            {
                Portfolio = Id,
                Version = chain.Version + 1,
                Type = EventJson.NameOf(fact),
                Format = EventJson.Format,
                Actor = fact switch { IReportEvent => "amqp:lims", IActionEvent => "http:Planning", _ => "daemon" },
                OccurredAt = fact.OccurredAt() ?? Now,
                RecordedAt = Now,
                Trace = $"00-{Guid.NewGuid():N}-{_random.NextInt64():x16}-01",
                Data = EventJson.Write(fact),
            });
            (chain, _state) = (new HashChain(stored.Version, stored.Hash), Fold.Apply(_state, fact, Now));
            yield return stored;
        }
    }

    private static Portfolio NewPortfolio()
    {
        static string Many(int count, Func<int, string> item) => string.Join(',', Enumerable.Range(0, count).Select(item));
        string tasks = Many(Limits.TasksPerProject, task => $$"""
            {"id":"assay-{{task}}","outcomes":[{"id":"clean","duration":9,"cost":200,"success":true,"probability":0.99},{"id":"dead","duration":4,"cost":150,"success":false,"probability":0.01}]}
            """);
        string projects = Many(Limits.Projects, project => $$"""{"id":"ABC-{{project}}","revenue":[{"time":0,"value":90000}],"tasks":[{{tasks}}]}""");
        string file = $$"""{"name":"{{Id}}","labs":[{{Many(Labs, lab => $$"""{"id":"{{LabId(lab)}}"}""")}}],"projects":[{{projects}}]}""";
        return PortfolioReader.Read(Encoding.UTF8.GetBytes(file)).Portfolio;
    }

    private static string LabId(int lab) => $"lab-{lab}";

    private IEnumerable<PortfolioEvent> Facts()
    {
        yield return new PortfolioDefined(Start, NewPortfolio());
        _state.Portfolio.Projects.ToList().ForEach(project => _waiting.Enqueue(project.Id.Value));
        while (true)
        {
            int lab = _random.Next(Labs);
            foreach (PortfolioEvent fact in _commandInLab[lab] is { } command ? NewsOf(_state.AttemptOf(command), lab) : [])
            {
                yield return fact;
            }

            CommandedStart[] starts = _commandInLab[lab] is null && _waiting.TryDequeue(out string project)
                ? [new(_commandInLab[lab] = CommandId.New().Value, project, _state.Projects[project].CurrentTask.Id, LabId(lab))]
                : [];
            yield return Decision(starts, lab);
            foreach (CommandedStart start in starts)
            {
                yield return new CommandDispatched(start.CommandId, $"amsaa.commands.{Id}.{start.Lab}");
                var report = new StartReport { ReportId = NextReport(), CommandId = start.CommandId, StartedAt = Now };
                yield return _state.AttemptOf(start.CommandId).Stamp(new TaskStarted(report.ReportId, Now, report));
            }
        }
    }

    private PortfolioEvent[] NewsOf(Attempt attempt, int lab)
    {
        (string id, string command, DateTimeOffset later) = (NextReport(), attempt.CommandId.Value, Now.AddDays(2));
        var completion = new CompletionReport { ReportId = id, CommandId = command, Success = true, Outcome = "clean", Cost = 212.5m, FinishedAt = Now };
        int roll = _random.Next(100);
        if (roll < 13)
        {
            _commandInLab[lab] = null;
            if (roll < 1 || _state.Projects[attempt.Project].TasksPassed + 1 < Limits.TasksPerProject)
            {
                _waiting.Enqueue(attempt.Project.Value);
            }
        }

        return roll switch
        {
            < 1 =>
            [
                new LabDown(id, attempt.Lab, Now, new LabDownReport { ReportId = id, Lab = attempt.Lab, Reason = "The freezer failed" }, later, new LostAttempt(command, attempt.Project, attempt.Task, 80)),
                new LabNotified(_state.Version + 1, $"amsaa.commands.{Id}.{attempt.Lab}"),
                new LabUp(id + "-up", attempt.Lab, Now, new LabUpReport { ReportId = id + "-up", Lab = attempt.Lab }),
            ],
            < 13 => [attempt.Stamp(new TaskCompleted { ReportId = id, Success = true, Outcome = "clean", FinishedAt = Now, Cost = 212.5m, Inferred = [], Report = completion })],
            < 55 => [attempt.Stamp(new FinishRevised(id, Now, later, new FinishReport { ReportId = id, CommandId = command, ExpectedFinishAt = later, Reason = "A run is being repeated" }))],
            < 70 => [attempt.Stamp(new TaskOverdue(Now))],
            < 80 => [new ProjectHeld(attempt.Project, "Waiting for the safety board"), new ProjectResumed(attempt.Project, "The board agrees")],
            < 85 => [new TaskPinned(attempt.Project, attempt.Task, "Promised to a partner", null, new OverrideCost(120.5, 100, 141)), new TaskUnpinned(attempt.Project, attempt.Task, "No longer")],
            _ => [new ReportRejected(id, RejectionCode.ImpossibleTime, "finishedAt is in the future. Check the lab's clock and its UTC offset.", completion), new DecisionRequested("After the review")],
        };
    }

    private DecisionMade Decision(CommandedStart[] starts, int lab) => new()
    {
        PlannedOnVersion = _state.Version,
        PlannedFor = Now,
        Planner = Planners.Default,
        PlannerVersion = 1,
        Settings = new DecisionSettings(true, 1, PlanSettings.DefaultMemoryCapBytes, 1000),
        Seed = (ulong)_random.NextInt64(1L << 48),
        Work = new DecisionWork(_random.Next(2000), 200, 0),
        ElapsedMs = 987.654,
        Start = starts,
        ExpectedProfit = Figure(1e7),
        StandardError = Figure(1e3),
        UpperBound = Figure(1e7),
        ProvenOptimal = false,
        Alternatives = starts is [] ? [] : [.. _waiting.Take(2).Select(other => new RunnerUp([new(other, _state.Projects[other].CurrentTask.Id, LabId(lab))], false, Figure(100), Figure(10)))],
        Prices = [new RecordedPrice("lab", "", Figure(100))],
    };

    private double Figure(double size) => Math.Round(_random.NextDouble() * size, 3);

    private string NextReport() => $"LIMS-{++_reports}";
}

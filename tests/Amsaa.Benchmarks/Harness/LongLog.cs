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

    /// <summary>Endless. The work lasts for a little over a million events.</summary>
    public IEnumerable<StoredEvent> Events()
    {
        HashChain chain = HashChain.Empty;
        foreach (PortfolioEvent next in DomainEvents())
        {
            StoredEvent stored = chain.Seal(new StoredEvent
            {
                Portfolio = Id,
                Version = chain.Version + 1,
                Type = EventJson.NameOf(next),
                Format = EventJson.Format,
                Actor = ActorOf(next),
                OccurredAt = next.OccurredAt() ?? Now,
                RecordedAt = Now,
                Trace = $"00-{Guid.NewGuid():N}-{_random.NextInt64():x16}-01",
                Data = EventJson.Write(next),
            });
            chain = new HashChain(stored.Version, stored.Hash);
            _state = Fold.Apply(_state, next, Now);
            yield return stored;
        }
    }

    private static string ActorOf(PortfolioEvent portfolioEvent) => portfolioEvent switch
    {
        IReportEvent => "amqp:lims",
        IActionEvent => "http:Planning",
        _ => "daemon",
    };

    private static Portfolio NewPortfolio()
    {
        string labs = Many(Labs, lab => $$"""{"id":"{{LabId(lab)}}"}""");
        string tasks = Many(Limits.TasksPerProject, task => $$"""
            {"id":"assay-{{task}}","outcomes":[
              {"id":"clean","duration":9,"cost":200,"success":true,"probability":0.99},
              {"id":"dead","duration":4,"cost":150,"success":false,"probability":0.01}]}
            """);
        string projects = Many(Limits.Projects, project => $$"""
            {"id":"ABC-{{project}}","revenue":[{"time":0,"value":90000}],"tasks":[{{tasks}}]}
            """);
        string file = $$"""{"name":"{{Id}}","labs":[{{labs}}],"projects":[{{projects}}]}""";
        return PortfolioReader.Read(Encoding.UTF8.GetBytes(file)).Portfolio;

        static string Many(int count, Func<int, string> item) =>
            string.Join(',', Enumerable.Range(0, count).Select(item));
    }

    private static string LabId(int lab) => $"lab-{lab}";

    private IEnumerable<PortfolioEvent> DomainEvents()
    {
        yield return new PortfolioDefined(Start, NewPortfolio());
        foreach (Project project in _state.Portfolio.Projects)
        {
            _waiting.Enqueue(project.Id.Value);
        }

        while (true)
        {
            int lab = _random.Next(Labs);
            if (_commandInLab[lab] is { } command)
            {
                foreach (PortfolioEvent news in NewsOf(_state.AttemptOf(command), lab))
                {
                    yield return news;
                }
            }

            CommandedStart[] starts = StartIfFree(lab);
            yield return Decision(starts, lab);
            foreach (CommandedStart start in starts)
            {
                yield return new CommandDispatched(start.CommandId, $"amsaa.commands.{Id}.{start.Lab}");
                var report = new StartReport { ReportId = NextReport(), CommandId = start.CommandId, StartedAt = Now };
                yield return _state.AttemptOf(start.CommandId).Stamp(new TaskStarted(report.ReportId, Now, report));
            }
        }
    }

    private CommandedStart[] StartIfFree(int lab)
    {
        if (_commandInLab[lab] is not null || !_waiting.TryDequeue(out string project))
        {
            return [];
        }

        string command = CommandId.New().Value;
        _commandInLab[lab] = command;
        return [new(command, project, _state.Projects[project].CurrentTask.Id, LabId(lab))];
    }

    private PortfolioEvent[] NewsOf(Attempt attempt, int lab)
    {
        string id = NextReport();
        int percentile = _random.Next(100);
        return percentile switch
        {
            < 1 => LoseInOutage(attempt, lab, id),
            < 13 => [Complete(attempt, lab, id)],
            < 55 => [ReviseFinish(attempt, id)],
            < 70 => [attempt.Stamp(new TaskOverdue(Now))],
            < 80 =>
            [
                new ProjectHeld(attempt.Project, "Waiting for the safety board"),
                new ProjectResumed(attempt.Project, "The board agrees"),
            ],
            < 85 =>
            [
                new TaskPinned(attempt.Project, attempt.Task, "Promised to a partner", null, new(120.5, 100, 141)),
                new TaskUnpinned(attempt.Project, attempt.Task, "No longer"),
            ],
            _ => [Reject(attempt, id), new DecisionRequested("After the review")],
        };
    }

    private PortfolioEvent[] LoseInOutage(Attempt attempt, int lab, string id)
    {
        _commandInLab[lab] = null;
        _waiting.Enqueue(attempt.Project.Value);
        var down = new LabDownReport { ReportId = id, Lab = attempt.Lab, Reason = "The freezer failed" };
        var up = new LabUpReport { ReportId = id + "-up", Lab = attempt.Lab };
        var lost = new LostAttempt(attempt.CommandId.Value, attempt.Project, attempt.Task, 80);
        return
        [
            new LabDown(id, attempt.Lab, Now, down, Now.AddDays(2), lost),
            new LabNotified(_state.Version + 1, $"amsaa.commands.{Id}.{attempt.Lab}"),
            new LabUp(up.ReportId, attempt.Lab, Now, up),
        ];
    }

    private TaskCompleted Complete(Attempt attempt, int lab, string id)
    {
        _commandInLab[lab] = null;
        if (_state.Projects[attempt.Project].TasksPassed + 1 < Limits.TasksPerProject)
        {
            _waiting.Enqueue(attempt.Project.Value);
        }

        return attempt.Stamp(new TaskCompleted
        {
            ReportId = id,
            Success = true,
            Outcome = "clean",
            FinishedAt = Now,
            Cost = 212.5m,
            Inferred = [],
            Report = Completion(attempt, id),
        });
    }

    private FinishRevised ReviseFinish(Attempt attempt, string id)
    {
        DateTimeOffset later = Now.AddDays(2);
        var report = new FinishReport
        {
            ReportId = id,
            CommandId = attempt.CommandId.Value,
            ExpectedFinishAt = later,
            Reason = "A run is being repeated",
        };
        return attempt.Stamp(new FinishRevised(id, Now, later, report));
    }

    private ReportRejected Reject(Attempt attempt, string id) => new(
        id,
        RejectionCode.ImpossibleTime,
        "finishedAt is in the future. Check the lab's clock and its UTC offset.",
        Completion(attempt, id));

    private CompletionReport Completion(Attempt attempt, string id) => new()
    {
        ReportId = id,
        CommandId = attempt.CommandId.Value,
        Success = true,
        Outcome = "clean",
        Cost = 212.5m,
        FinishedAt = Now,
    };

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
        Alternatives = starts is [] ? [] : [.. _waiting.Take(2).Select(project => Alternative(project, lab))],
        Prices = [new RecordedPrice("lab", "", Figure(100))],
    };

    private RunnerUp Alternative(string project, int lab) =>
        new([new(project, _state.Projects[project].CurrentTask.Id, LabId(lab))], false, Figure(100), Figure(10));

    private double Figure(double size) => Math.Round(_random.NextDouble() * size, 3);

    private string NextReport() => $"LIMS-{++_reports}";
}

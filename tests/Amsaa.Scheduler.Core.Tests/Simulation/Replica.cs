using System.Text;
using System.Text.Json;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Tests.Simulation.Checking;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Core.Tests.Simulation.Fakes;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Messaging.Reports;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Tests.Simulation;

/// <summary>A daemon from its start to its death: the real workers, with stand-ins for routes and consumer.</summary>
internal sealed class Replica : IDisposable
{
    private readonly World _world;
    private readonly Journal _journal;
    private readonly Sweep _sweep;
    private readonly StoreSubscriber _subscriber;
    private readonly Forecaster _forecaster = new();
    private readonly FakeMeters _meters = new();

    public Replica(World world, string name, TimeSpan deadline, FakeStore store, FakeBroker? broker)
    {
        _world = world;
        Node = new Node(world.Loop, name);
        Clock = new FakeClock(world, Node);
        IEventStore events = store.ConnectionFor(Node);
        FakeBroker.FakeConnection? queues = broker?.ConnectionFor(Node);
        var settings = new DeciderSettings("priority", deadline);
        var metrics = new DaemonMetrics(_meters);
        var damaged = new DamagedLogs(Logger<DamagedLogs>(), metrics);
        var alarms = new FakeAlarms(Node, Clock, portfolio => Decider!.Wake(portfolio));
        _journal = new Journal(events, Clock, metrics, damaged);
        Dispatcher = new Dispatcher(_journal, Clock, metrics, Logger<Dispatcher>(), queues);
        var planners = new FakePlannerPool(world, Node);
        Decider = new Decider(_journal, planners, Dispatcher, alarms, settings, metrics, Logger<Decider>(), queues);
        Reports = new ReportHandler(_journal, events, Decider, Dispatcher, metrics, Logger<ReportHandler>());
        Actions = new ActionHandler(_journal, _forecaster, Decider, Dispatcher, Logger<ActionHandler>());
        Definitions = new DefinitionHandler(_journal, Actions, Decider, Dispatcher, Logger<DefinitionHandler>());
        _sweep = new Sweep(_journal, Decider, Dispatcher, alarms, damaged, settings, Clock);
        _subscriber = new StoreSubscriber(events, _journal, Decider, Dispatcher, Clock, Logger<StoreSubscriber>());
    }

    public Node Node { get; }

    public FakeClock Clock { get; }

    public ReportHandler Reports { get; }

    public ActionHandler Actions { get; }

    public DefinitionHandler Definitions { get; }

    public Decider Decider { get; }

    public Dispatcher Dispatcher { get; }

    public async Task RunAsync()
    {
        await Dispatcher.StartAsync(CancellationToken.None);
        await Decider.StartAsync(CancellationToken.None);
        Node.Start(() => _subscriber.SubscribeAsync(CancellationToken.None));
        while (_world.Bug != Bug.SweepNeverRuns)
        {
            await _sweep.RunAsync(CancellationToken.None);
            await Node.SleepAsync(Sweep.Interval);
        }
    }

    /// <summary>As the reports route does.</summary>
    public async Task PostAsync(SentReport report)
    {
        Report read = Read(report).Report
            ?? throw new Violation(Rule.NoError, $"This report could not be read: {report.Json}");
        ReportReceipt receipt =
            await Reports.ReportAsync(report.Portfolio, read, Actors.Http, sender: null, CancellationToken.None)
            ?? throw new Violation(Rule.NoLostReport, $"The portfolio of report {report.Id} was said not to exist.");
        _world.Reached.Add(receipt.Stored is null ? "a repeated report" : "a new report");
    }

    /// <summary>Waits out an outage, as <see cref="ReportConsumer"/> does. No report here should be parked.</summary>
    public async Task ConsumeAsync(SentReport report)
    {
        while (true)
        {
            try
            {
                var queued = new BrokerReportHandler(Reports);
                if (await queued.TakeAsync(Read(report), user: null, CancellationToken.None) is { Fault: { } reason })
                {
                    throw new Violation(Rule.NoLostReport, $"Report {report.Id} was parked: {reason}");
                }

                return;
            }
            catch (StoreUnavailableException)
            {
                await Node.SleepAsync(TimeSpan.FromMilliseconds(500));
            }
        }
    }

    /// <summary>As the cancellations and commands routes do.</summary>
    public async Task<List<string>> FetchAsync(string portfolio, string lab)
    {
        PortfolioState? state = (await _journal.ReadAsync(portfolio, CancellationToken.None)).State;
        IEnumerable<Attempt> all = state?.ProjectsInOrder.SelectMany(project => project.Attempts) ?? [];
        Attempt[] attempts = [.. all.Where(attempt => attempt.Lab == lab)];
        object[] messages =
        [
            .. attempts.Select(attempt => CancelTaskCommand.Of(portfolio, attempt)).OfType<object>(),
            .. attempts.Where(attempt => attempt.End is null).Select(open => StartTaskCommand.Of(portfolio, open)),
        ];
        return [.. messages.Select(message => JsonSerializer.Serialize(message, WireJson.Options))];
    }

    public void Dispose()
    {
        _subscriber.Dispose();
        _forecaster.Dispose();
        _meters.Dispose();
        Decider.Dispose();
        Dispatcher.Dispose();
    }

    private static ReportReadResult Read(SentReport report) => ReportReader.Read(Encoding.UTF8.GetBytes(report.Json));

    private FakeLogger<T> Logger<T>() => new(_world.Loop);
}

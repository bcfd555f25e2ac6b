using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Tests.Simulation.Checking;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>A report as it is on the wire.</summary>
/// <param name="Acknowledge">Is called whenever the daemon says that it has the report.</param>
internal sealed record SentReport(string Portfolio, string Id, string Json, Action Acknowledge);

/// <summary>Starts each command once, stops when told to, and sends each report until it is taken.</summary>
/// <param name="broker">Null when the lab fetches its commands.</param>
internal sealed class FakeLab(World world, Cluster cluster, FakeBroker? broker, string portfolio, string id)
{
    private readonly HashSet<string> _known = [];
    private readonly HashSet<string> _cancelled = [];
    private readonly HashSet<string> _unacknowledged = [];
    private int _reports;

    public string Id => id;

    public bool IsWaitingForAnswers => _unacknowledged.Count > 0;

    public void Open()
    {
        world.Outside.Start(BreakDownAsync);
        if (broker is null)
        {
            world.Outside.Start(PollAsync);
        }
        else
        {
            broker.Listen(QueueNames.Commands(portfolio, id), Hear);
        }
    }

    public void SayItIsUp() => Send("lab-up", []);

    private async Task PollAsync()
    {
        while (true)
        {
            await world.SleepAsync(0.5, 3);
            List<string> messages = [];
            if (await cluster.TryCallAsync(async replica => messages = await replica.FetchAsync(portfolio, id)))
            {
                messages.ForEach(Hear);
            }
        }
    }

    private void Hear(string json)
    {
        world.Checker.Delivered(portfolio, id, json);
        var message = JsonElement.Parse(json);
        string command = message.Text("commandId");
        if (message.Text("type") == "cancel-task" && _cancelled.Add(command))
        {
            bool isNew = _known.Add(command);
            world.Reached.Add(isNew ? "a cancellation before its command" : "a cancellation of a started task");
            world.Loop.Note($"{portfolio} {id} stops {command}");
        }
        else if (message.Text("type") == "start-task" && _known.Add(command))
        {
            world.Loop.Note($"{portfolio} {id} takes {command}");
            world.Outside.Start(() => WorkAsync(command));
        }
    }

    private async Task WorkAsync(string command)
    {
        if (world.Faults.Strikes(Fault.Decline, 0.05, command))
        {
            Send("task-declined", new() { ["commandId"] = command });
            return;
        }

        await world.SleepAsync(0, 2.5);
        if (!_cancelled.Contains(command) && world.Dice.Chance(0.5))
        {
            Send("task-started", Timed("startedAt", new() { ["commandId"] = command }));
        }

        await world.SleepAsync(0, world.Faults.Strikes(Fault.LateTask, 0.05, command) ? 14 : 4);
        if (!_cancelled.Contains(command))
        {
            JsonObject fields = new() { ["commandId"] = command, ["success"] = world.Dice.Chance(0.9) };
            Send("task-completed", Timed("finishedAt", fields));
        }
    }

    /// <summary>Its task goes on until the daemon cancels it, so a completion may cross the outage's report.</summary>
    private async Task BreakDownAsync()
    {
        for (; !world.Faults.HaveStopped; await world.SleepAsync(1, 3))
        {
            if (world.Checker.Knows(portfolio) && world.Faults.Strikes(Fault.LabDown, 0.015, $"{portfolio} {id}"))
            {
                TimeSpan length = world.Dice.Seconds(1, 8);
                bool knowsItsReturn = world.Dice.Chance(0.5);
                JsonObject fields = knowsItsReturn ? new() { ["until"] = world.TrueTime + length } : [];
                Send("lab-down", Timed("occurredAt", fields));
                await world.Outside.SleepAsync(length);
                if (!knowsItsReturn)
                {
                    Send("lab-up", Timed("occurredAt", []));
                }
            }
        }
    }

    private JsonObject Timed(string field, JsonObject fields)
    {
        if (world.Dice.Chance(0.6))
        {
            fields[field] = world.TrueTime;
        }

        return fields;
    }

    private void Send(string type, JsonObject fields)
    {
        string reportId = $"{id}-{++_reports}";
        fields["type"] = type;
        fields["reportId"] = reportId;
        fields["portfolio"] = portfolio;
        fields["lab"] = id;
        string json = fields.ToJsonString();
        var report = new SentReport(portfolio, reportId, json, () =>
        {
            world.Loop.Note($"acknowledged {portfolio} {reportId}");
            world.Checker.Acknowledged(json);
            _unacknowledged.Remove(reportId);
        });
        _unacknowledged.Add(reportId);
        world.Loop.Note($"reported {json}");
        world.Outside.Start(
            () => broker is not null && world.Dice.Chance(0.8) ? PublishAsync(broker, report) : PostAsync(report));
    }

    private async Task PublishAsync(FakeBroker to, SentReport report)
    {
        while (true)
        {
            try
            {
                await to.PublishAsync(report);
                return;
            }
            catch (BrokerUnavailableException)
            {
                await world.SleepAsync(0.5, 2);
            }
        }
    }

    private async Task PostAsync(SentReport report)
    {
        do
        {
            await world.SleepAsync(0, world.Faults.Strikes(Fault.Reordering, 0.1, report.Id) ? 8 : 0.01);
            await cluster.CallAsync(replica => replica.PostAsync(report));
            report.Acknowledge();
        }
        while (world.Faults.Strikes(Fault.Duplicate, 0.1, report.Id));
    }
}

using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.Faults;

/// <summary>
/// Runs a portfolio to its end over HTTP while the daemon is killed at seeded random points, and then checks the log
/// against what the lab saw.
/// </summary>
public sealed class CrashTests : IAsyncDisposable
{
    private const int Projects = 30;

    private readonly ServedDaemon _daemon = new("--planner", "priority", "--deadline", "20ms");
    private readonly List<JsonNode> _received = [];
    private readonly HashSet<string> _acknowledged = [];

    private PortfolioClient Portfolio => _daemon.Portfolio("crashes");

    [Fact]
    public async Task Kills_lose_no_acknowledged_report_and_command_no_task_twice()
    {
        await _daemon.StartAsync();
        await Portfolio.StartAsync(Samples.Portfolio(Projects, labs: 3));

        var random = new Random(1);
        for (int kill = 0; kill < Repetition.Of(quick: 3, thorough: 6); kill++)
        {
            await KillDuringWorkAsync(random);
            await _daemon.StartAsync();
        }

        await WorkUntilAsync(Portfolio.HasEndedAsync);

        string[] completed = (await Portfolio.EventDataAsync("task-completed")).Texts("commandId");
        Assert.Equal(_acknowledged.Order(), completed.Order());
        Assert.Equal(Projects * 2, completed.Length);
        Assert.Empty(await Portfolio.EventsAsync("report-rejected"));
        Assert.All(
            _received.GroupBy(command => (command.Text("project"), command.Text("task"))),
            deliveries => Assert.Single(deliveries.AsJson().Distinct()));
        Assert.Equal(Projects * (9000 - 20 - 70), await Portfolio.ProfitAsync());
        await _daemon.AssertReplayAgreesAsync(Portfolio.Id);
    }

    public ValueTask DisposeAsync() => _daemon.DisposeAsync();

    /// <summary>The kill comes while the lab is at work, so it can land in an append or a plan.</summary>
    private async Task KillDuringWorkAsync(Random random)
    {
        int target = _acknowledged.Count + random.Next(1, 4);
        await WorkUntilAsync(() => Task.FromResult(_acknowledged.Count >= target));
        Task killed = KillAfterAsync(TimeSpan.FromMilliseconds(random.Next(40)));
        int most = _acknowledged.Count + 3;
        try
        {
            await WorkUntilAsync(() => Task.FromResult(killed.IsCompleted || _acknowledged.Count >= most));
        }
        catch (HttpRequestException)
        {
            // Cut off with no answer, so the lab will send that report again.
        }

        await killed;
    }

    private async Task KillAfterAsync(TimeSpan delay)
    {
        await Task.Delay(delay);
        await _daemon.Process.KillAsync();
    }

    private Task WorkUntilAsync(Func<Task<bool>> isDone) => Eventually.HoldsAsync(
        async () =>
        {
            await ReportOneTaskAsync();
            return await isDone();
        },
        () => $"the lab's work, after {_acknowledged.Count} reports:\n{_daemon.Process.Error}");

    private async Task ReportOneTaskAsync()
    {
        _received.AddRange(await Portfolio.CommandsAsync());
        if (_received.Find(command => !_acknowledged.Contains(command.Text("commandId"))) is { } next)
        {
            (await Portfolio.ReportAsync(Samples.Completion(next))).Expect(HttpStatusCode.OK);
            _acknowledged.Add(next.Text("commandId"));
        }
    }
}

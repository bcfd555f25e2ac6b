using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests;

/// <summary>Runs a portfolio to its end over HTTP while the daemon is killed at seeded random points, then checks the log against what the lab saw.</summary>
internal sealed class CrashStory(ServedDaemon daemon, PortfolioClient portfolio, int seed)
{
    public const int Projects = 30;

    private const int Kills = 6;

    private readonly List<JsonNode> _commands = [];
    private readonly HashSet<string> _acknowledged = [];

    public async Task RunAsync()
    {
        var random = new Random(seed);
        for (int kill = 0; kill < Kills; kill++)
        {
            // The kill comes while the lab is at work, so it can land in an append or a plan.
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
            await daemon.StartAsync();
        }

        await WorkUntilAsync(async () => (await portfolio.StateAsync()).Text("status") is "finished" or "idle");
        await CheckAsync();

        Task WorkUntilAsync(Func<Task<bool>> done) => Eventually.HoldsAsync(
            async () =>
            {
                _commands.AddRange(await portfolio.CommandsAsync());
                if (_commands.Find(command => !_acknowledged.Contains(command.Text("commandId"))) is { } next)
                {
                    (await portfolio.ReportAsync(Samples.Completion(next))).Expect(HttpStatusCode.OK);
                    _acknowledged.Add(next.Text("commandId"));
                }

                return await done();
            },
            () => $"the lab's work, after {_acknowledged.Count} reports:\n{daemon.Process.Error}");
    }

    private async Task KillAfterAsync(TimeSpan delay)
    {
        await Task.Delay(delay);
        await daemon.Process.KillAsync();
    }

    private async Task CheckAsync()
    {
        string[] completed = [.. (await portfolio.EventsAsync("task-completed")).Select(e => e["data"]!.Text("commandId"))];

        Assert.Equal(_acknowledged.Order(), completed.Order());
        Assert.Equal(Projects * 2, completed.Length);
        Assert.Empty(await portfolio.EventsAsync("report-rejected"));
        Assert.All(
            _commands.GroupBy(command => (command.Text("project"), command.Text("task"))),
            deliveries => Assert.Single(deliveries.DistinctBy(command => command.ToJsonString())));
        Assert.Equal(Projects * (9000 - 20 - 70), (await portfolio.StateAsync())["profit"]!.GetValue<decimal>());
        await daemon.AssertReplayAgreesAsync(portfolio.Id);
    }
}

using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests;

/// <summary>The main job: the default planner takes a portfolio file to its end.</summary>
[Collection<SharedBroker>]
public sealed class WholeRunTests(BrokerFixture brokers)
{
    private const string Python = "/usr/bin/python3";
    private const string Published = "../shared/portfolios/clinical-trials/drugs-6.json";

    /// <summary>The published portfolio may not be copied here, so it is run only where it is at hand.</summary>
    public static TheoryData<string> Files => File.Exists(Repository.PathOf(Published)) ? ["sample", Published] : ["sample"];

    [Theory]
    [MemberData(nameof(Files))]
    public async Task Over_HTTP(string file)
    {
        await using var daemon = new ServedDaemon("--deadline", "30ms");
        PortfolioClient portfolio = await ServeAsync(daemon, file);

        await RunToEndAsync(daemon, portfolio, async () =>
        {
            foreach (JsonNode command in await portfolio.CommandsAsync())
            {
                (await portfolio.ReportAsync(Samples.Completion(command))).Expect(HttpStatusCode.OK);
            }
        });
    }

    [Theory]
    [MemberData(nameof(Files))]
    public async Task Over_RabbitMQ_with_the_Python_lab(string file)
    {
        Prerequisite.Require(await HasPikaAsync(), "This test needs Python with pika: apt-get install python3-pika.");
        IBroker broker = await brokers.GetAsync();
        await using var daemon = new ServedDaemon("--deadline", "30ms", "--broker", broker.Url);
        PortfolioClient portfolio = await ServeAsync(daemon, file);
        IEnumerable<string> queues = (await portfolio.StateAsync())["labs"]!.AsArray().Select(lab => lab!.Text("queue"));
        await using var python = new ChildProcess(Python, [Repository.PathOf("examples/lab.py"), broker.Url, .. queues]);

        await RunToEndAsync(daemon, portfolio, () => Task.CompletedTask);

        Assert.All(await portfolio.EventsAsync("task-completed"), e => Assert.Equal("amqp", e.Text("actor")));
    }

    private static async Task<PortfolioClient> ServeAsync(ServedDaemon daemon, string file)
    {
        JsonNode portfolio = JsonNode.Parse(file == Published ? File.ReadAllText(Repository.PathOf(file)) : Samples.Portfolio(projects: 4))!;
        portfolio["tick"] = "1s";
        await daemon.StartAsync("--portfolio", daemon.Folder.Write("portfolio.json", portfolio.ToJsonString()));
        await daemon.WaitForReadinessAsync();
        return daemon.Portfolio(portfolio.Text("name"));
    }

    private static async Task RunToEndAsync(ServedDaemon daemon, PortfolioClient portfolio, Func<Task> work)
    {
        await Eventually.HoldsAsync(
            async () =>
            {
                await work();
                return (await portfolio.StateAsync()).Text("status") is "finished" or "idle";
            },
            () => $"the portfolio to end:\n{daemon.Process.Error}");

        Assert.True((await portfolio.StateAsync())["profit"]!.GetValue<decimal>() > 0);
        Assert.Empty(await portfolio.EventsAsync("report-rejected"));
        Assert.All(await portfolio.EventsAsync("decision-made"), e => Assert.Null(e["data"]!["error"]));
        await daemon.AssertReplayAgreesAsync(portfolio.Id);
    }

    private static async Task<bool> HasPikaAsync()
    {
        await using ChildProcess? python = File.Exists(Python) ? new ChildProcess(Python, ["-c", "import pika"]) : null;
        return python is not null && (await python.WaitForExitAsync()).ExitCode == 0;
    }
}

using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests;

/// <summary>The main job: the default planner takes a portfolio file to its end.</summary>
public sealed class WholeRunTests(SharedBroker broker)
{
    private const string Sample = "sample";
    private const string Published = "../shared/portfolios/clinical-trials/drugs-6.json";

    /// <summary>The published portfolio may not be copied here, so it is run only where it is at hand.</summary>
    public static TheoryData<string> Files =>
        File.Exists(Repository.PathOf(Published)) ? [Sample, Published] : [Sample];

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
        string python = await Python.WithPikaAsync();
        VirtualHost host = await broker.TakeAsync();
        await using var daemon = new ServedDaemon("--deadline", "30ms", "--broker", host.Url);
        PortfolioClient portfolio = await ServeAsync(daemon, file);
        string[] queues = await portfolio.QueuesAsync();
        await using var labs = new ChildProcess(python, [Repository.PathOf("examples/lab.py"), host.Url, .. queues]);

        await RunToEndAsync(daemon, portfolio, () => Task.CompletedTask);

        Assert.Equal(["amqp"], (await portfolio.EventsAsync("task-completed")).Texts("actor").Distinct());
    }

    private static async Task<PortfolioClient> ServeAsync(ServedDaemon daemon, string file)
    {
        string text = file == Sample ? Samples.Portfolio(projects: 4) : File.ReadAllText(Repository.PathOf(file));
        JsonNode portfolio = JsonNode.Parse(text)!;
        portfolio["tick"] = "1s";
        await daemon.StartReadyAsync("--portfolio", daemon.Folder.Write("portfolio.json", portfolio.ToJsonString()));
        return daemon.Portfolio(portfolio.Text("name"));
    }

    private static async Task RunToEndAsync(ServedDaemon daemon, PortfolioClient portfolio, Func<Task> work)
    {
        await Eventually.HoldsAsync(
            async () =>
            {
                await work();
                return await portfolio.HasEndedAsync();
            },
            () => $"the portfolio to end:\n{daemon.Process.Error}");

        Assert.True(await portfolio.ProfitAsync() > 0);
        Assert.Empty(await portfolio.EventsAsync("report-rejected"));
        Assert.All(await portfolio.EventDataAsync("decision-made"), decision => Assert.Null(decision["error"]));
        await daemon.AssertReplayAgreesAsync(portfolio.Id);
    }
}

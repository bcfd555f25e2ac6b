using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Hosting;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>A short log with many kinds of event, recorded once by a real daemon on the real clock.</summary>
public sealed class RecordedLog : IAsyncLifetime
{
    public const string Id = "Größe 1";

    /// <summary>What a spreadsheet, a browser or a terminal might act on.</summary>
    private const string Reason = "=HYPERLINK(\"x\");+1 <script>alert(1)</script>\u001b[2J\r\n@SUM(A1)";

    private readonly ScratchFolder _folder = new();

    public string StorePath => _folder.PathOf("amsaa.db");

    public async ValueTask InitializeAsync() => await RecordAsync(StorePath, "amsaa-plus", deadlineMs: 100);

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    internal static async Task RecordAsync(string storePath, string planner, int deadlineMs)
    {
        DaemonSettings settings = HostedDaemon.SettingsFor(storePath) with
        {
            Planner = planner,
            Deadline = TimeSpan.FromMilliseconds(deadlineMs),
        };
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(settings);
        PortfolioClient portfolio = daemon.Portfolio(Id);

        await SettleAsync(portfolio.PutAsync(PortfolioFile()));
        string commandId = (await CommandAsync()).Text("commandId");
        await ReportAsync(new { type = "task-declined", reportId = "r1", commandId, reason = "No reagent" });
        await ActAsync("hold", new { project = "P5", reason = Reason, by = "Planning" });
        await ActAsync("pin", new { project = "P4", reason = "Promised" });
        await ReportAsync(Samples.Completion(await CommandAsync()));
        await ReportAsync(new { type = "lab-down", reportId = "r2", lab = "Lab 2", reason = "Freezer" });
        await ReportAsync(new { type = "lab-up", reportId = "r3", lab = "Lab 2" });
        await ActAsync("drop", new { project = "P5", reason = "A rival has the patent", by = "Planning" });
        await ReviseAsync(PortfolioFile("\"requireApproval\": true,"));
        await ReportAsync(Samples.Completion(await CommandAsync()));
        await ActAsync("reject", new { proposal = await ProposalAsync(), reason = "Not this week", by = "Finance" });
        await ActAsync("replan", new { reason = "A new week" });
        await ActAsync("accept", new { proposal = await ProposalAsync(), by = "Finance" });

        Task ActAsync(string action, object request) => SettleAsync(portfolio.ActAsync(action, request));

        Task ReportAsync(object report) => SettleAsync(portfolio.ReportAsync(report));

        Task ReviseAsync(string file) => SettleAsync(
            PortfolioClient.SendAsync(HttpMethod.Put, portfolio.Url + "?reason=Caution", file, ("If-Match", "*")));

        async Task<JsonNode> CommandAsync() => (await portfolio.CommandsAsync())[0];

        async Task<long> ProposalAsync() => (long)(await portfolio.StateAsync())["proposal"]!["version"]!;

        async Task SettleAsync(Task<Answer> asked)
        {
            Answer answer = await asked;
            Assert.True(answer.Status is HttpStatusCode.OK or HttpStatusCode.Created, answer.Body);
            await Eventually.HoldsAsync(
                async () => (await portfolio.StateAsync()).Text("status") != "deciding", () => "a decision");
        }
    }

    private static string PortfolioFile(string extra = "") =>
        Samples.Portfolio(projects: 5, labs: 2, extra: $"\"tick\": \"1h\", \"discountPerTick\": 0.01, {extra}");
}

[CollectionDefinition(nameof(RecordedLog))]
public sealed class SharedRecordedLog : ICollectionFixture<RecordedLog>;

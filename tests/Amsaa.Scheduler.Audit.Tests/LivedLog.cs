using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Hosting;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>A short and eventful life, through a real daemon on the real clock.</summary>
public sealed class LivedLog : IAsyncLifetime
{
    public const string Id = "Größe 1";

    /// <summary>What a spreadsheet, a browser or a terminal might act on.</summary>
    public const string Reason = "=HYPERLINK(\"x\");+1 <script>alert(1)</script>\u001b[2J\r\n@SUM(A1)";

    private readonly ScratchFolder _folder = new();

    public string StorePath => _folder.PathOf("amsaa.db");

    internal static async Task LiveAsync(DaemonSettings settings)
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(settings);
        PortfolioClient portfolio = daemon.Portfolio(Id);
        int reports = 0;
        async Task SettleAsync(Task<Answer> asked)
        {
            Answer answer = await asked;
            Assert.True(answer.Status is HttpStatusCode.OK or HttpStatusCode.Created, answer.Body);
            await Eventually.HoldsAsync(async () => (await portfolio.StateAsync()).Text("status") != "deciding", () => "a decision");
        }

        Task ActAsync(string action, object request) => SettleAsync(portfolio.ActAsync(action, request));
        Task ReportAsync(string type, string fields) => SettleAsync(portfolio.ReportAsync($$"""{"type":"{{type}}","reportId":"r{{++reports}}",{{fields}}}"""));
        async Task<JsonNode> CommandAsync() => (await portfolio.CommandsAsync())[0];
        async Task<long> ProposalAsync() => (long)(await portfolio.StateAsync())["proposal"]!["version"]!;

        await SettleAsync(portfolio.PutAsync(File()));
        await ReportAsync("task-declined", $"\"commandId\":\"{(await CommandAsync()).Text("commandId")}\",\"reason\":\"No reagent\"");
        await ActAsync("hold", new { project = "P5", reason = Reason, by = "Planning" });
        await ActAsync("pin", new { project = "P4", reason = "Promised" });
        await SettleAsync(portfolio.ReportAsync(Samples.Completion(await CommandAsync())));
        await ReportAsync("lab-down", "\"lab\":\"Lab 2\",\"reason\":\"Freezer\"");
        await ReportAsync("lab-up", "\"lab\":\"Lab 2\"");
        await ActAsync("drop", new { project = "P5", reason = "A rival has the patent", by = "Planning" });
        await SettleAsync(PortfolioClient.SendAsync(HttpMethod.Put, portfolio.Url + "?reason=Caution", File("\"requireApproval\": true,"), ("If-Match", "*")));
        await SettleAsync(portfolio.ReportAsync(Samples.Completion(await CommandAsync())));
        await ActAsync("reject", new { proposal = await ProposalAsync(), reason = "Not this week", by = "Finance" });
        await ActAsync("replan", new { reason = "A new week" });
        await ActAsync("accept", new { proposal = await ProposalAsync(), by = "Finance" });
    }

    public async ValueTask InitializeAsync() => await LiveAsync(HostedDaemon.SettingsFor(StorePath) with { Planner = "amsaa-plus", Deadline = TimeSpan.FromMilliseconds(100) });

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    private static string File(string extra = "") => Samples.Portfolio(projects: 5, labs: 2, extra: $"\"tick\": \"1h\", \"discountPerTick\": 0.01, {extra}");
}

[CollectionDefinition(nameof(LivedLog))]
public sealed class SharedLivedLog : ICollectionFixture<LivedLog>;

/// <summary>Gives each test its own copy of the lived log.</summary>
public abstract class LivedLogTest : StoreTest
{
    protected LivedLogTest(LivedLog log) => File.Copy(log.StorePath, StorePath);

    protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    protected string Beside(string name) => Path.Combine(Path.GetDirectoryName(StorePath)!, name);

    protected Task<Finished> AmsaaAsync(string command, params string[] options) =>
        AmsaaProcess.RunAsync([command, "--store", $"sqlite:{StorePath}", "--portfolio", LivedLog.Id, .. options]);
}

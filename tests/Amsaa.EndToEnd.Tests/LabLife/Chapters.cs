using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests.LabLife;

/// <summary>The life of one portfolio. Each chapter goes on from where the one before it ends.</summary>
internal sealed class Chapters(ServedDaemon daemon, Site site, Ledger ledger)
{
    private static readonly DateTimeOffset AlderStarted = Time("2024-02-20T14:00:00Z");

    // By project: its latest command, as its lab heard it.
    private readonly Dictionary<string, JsonNode> _commands = [];

    public async Task StartFromTodayAsync()
    {
        (await site.Portfolio.PutAsync(Pipeline.File)).Expect(HttpStatusCode.Created);
        await site.SettleAsync();

        Assert.Equal(["Alder tox Vivarium"], site.Running);
        Assert.Equal("awaiting-approval", site.State.Text("status"));
        Assert.Equal(["Birch", "Cedar"], site.State["proposal"]!["start"]!.AsArray().Select(start => start!.Text("project")).Order());
        Assert.Contains(site.Attention, line => line.Contains("is overdue in lab \"Vivarium\""));
        Assert.Equal(site.Attention, Assert.Single(await ListAsync())["attention"]!.AsArray().Select(line => (string)line!));
    }

    public async Task APlannerAnswersProposalsAsync()
    {
        long superseded = site.Proposal;
        await site.ReportAsync("finish-revised", new { project = "Alder", task = "tox", expectedFinishAt = DateTimeOffset.UtcNow.AddDays(30), reason = "Slides are still being read" });
        Assert.DoesNotContain(site.Attention, line => line.Contains("overdue"));
        Assert.Equal("stale-proposal", (await site.Portfolio.ActAsync("accept", new { proposal = superseded })).Expect(HttpStatusCode.Conflict).Text("code"));

        await site.ActAsync("reject", "The benches are being calibrated", new { proposal = site.Proposal });
        Assert.Null(site.State["proposal"]);
        await site.ActAsync("replan", "Calibration is done");
        await site.ActAsync("accept", "One at a time at first", new { proposal = site.Proposal, start = new[] { new { project = "Birch", lab = "Bench-2" } } });

        await HearStartAsync("Bench-2", "Birch");
        Assert.Equal(["Alder tox Vivarium", "Birch screen Bench-2"], site.Running);
    }

    public async Task ReportsComeLateAndOutOfOrderAsync()
    {
        // Zurich's clocks skipped this time.
        await site.PublishAsync("task-completed", new { reportId = "VIV-1", project = "Alder", task = "tox", success = true, cost = 7000, finishedAt = "2024-03-31T02:30:00" });
        JsonNode notice = await site.HearAsync("Vivarium", "report-rejected");
        Assert.Equal(("VIV-1", "unclear-time"), (notice.Text("reportId"), notice.Text("code")));

        // The portfolio began in winter time, and this is summer time.
        await site.ReportAsync("task-completed", new { reportId = "VIV-1", project = "Alder", task = "tox", success = true, cost = 7000, finishedAt = "2024-04-02T10:00:00" });
        ledger.Pay("Alder", "tox", 7000, Time("2024-02-18T23:00:00Z"));
        ledger.Earn("Alder", 8000, Time("2024-04-02T08:00:00Z"));
        ledger.AssertAgreesWith(site.State);

        await site.ReportAsync("task-started", new { project = "Alder", task = "tox", startedAt = "2024-02-20T09:00:00-05:00" });
        ledger.Pay("Alder", "tox", 7000, AlderStarted);

        await site.ActAsync("accept", "As proposed", new { proposal = site.Proposal });
        await HearStartAsync("Bench-1", "Cedar");
        foreach (DateTimeOffset impossible in (DateTimeOffset[])[DateTimeOffset.UtcNow.AddDays(1), AlderStarted])
        {
            Answer answer = await site.Portfolio.ReportAsync(new { type = "task-completed", reportId = "B1-1", commandId = CommandOf("Cedar"), success = true, finishedAt = impossible });
            Assert.Equal("impossible-time", answer.Expect(HttpStatusCode.Conflict).Text("code"));
        }
    }

    public async Task ANewMoleculeArrivesAsync()
    {
        (string File, string ETag) edited = await site.EditAsync(file =>
        {
            file["requireApproval"] = false;
            file["resources"]!["technicians"] = 3;
            file["labs"]!.AsArray().Add(JsonNode.Parse("""{"id": "CRO", "kind": "synthesis", "confirmWithin": "1s"}"""));
            file["projects"]!.AsArray().Add(JsonNode.Parse(Pipeline.Project("Dogwood", 5000, Pipeline.Sure("scale-up", "synthesis"))));
            file["projects"]![1]!["revenue"]![0]!["value"] = 9500;
            file["projects"]![1]!["tasks"]![1]!["outcomes"]![0]!["cost"] = 750;
        });
        (string File, string ETag) rival = await site.EditAsync(file => file["resources"]!["technicians"] = 9);
        (string File, string ETag) retiring = await site.EditAsync(file => file["labs"]!.AsArray().RemoveAt(1));
        Assert.Contains("Bench-2", (await site.Portfolio.ReviseAsync(retiring.File, retiring.ETag)).Expect(HttpStatusCode.Conflict).ToJsonString());

        JsonNode preview = (await site.Portfolio.ActAsync("preview", edited.File)).Expect(HttpStatusCode.OK);
        Assert.Equal((6, 0), (preview["differences"]!.AsArray().Count, preview["problems"]!.AsArray().Count));
        await site.ReviseAsync(edited, "Dogwood is licensed in");
        (await site.Portfolio.ReviseAsync(rival.File, rival.ETag)).Expect(HttpStatusCode.PreconditionFailed);

        Assert.Equal(["Birch screen Bench-2", "Cedar screen Bench-1", "Dogwood scale-up CRO"], site.Running);
    }

    public async Task TheDaemonIsKilledAsync()
    {
        await daemon.Process.KillAsync();
        await site.PublishAsync("task-completed", new { commandId = CommandOf("Birch"), success = true, outcome = "clean", cost = 212.5 });
        ledger.Pay(_commands["Birch"], 212.5);
        await daemon.StartAsync();

        await HearStartAsync("CRO", "Dogwood");
        await HearStartAsync("Vivarium", "Birch");
        Assert.Single(await site.Portfolio.WaitForEventsAsync("command-unclaimed", 1));
        await site.SettleAsync();
        Assert.Contains("\"CRO\" has not picked up", Assert.Single(site.Attention));
    }

    public async Task AContractorIsSlowAsync()
    {
        Finished hold = await AmsaaProcess.RunAsync("hold", "--daemon", daemon.Url, "--portfolio", Pipeline.Id, "--project", "Dogwood", "--reason", "Contract review", "--by", "legal");
        Assert.True(hold.ExitCode == 0, hold.Error);
        await site.ActAsync("withdraw", "Nobody picked it up", new { project = "Dogwood" });
        await HearCancelAsync("CRO", "Dogwood", "withdrawn");
        Assert.Equal(("held", null), (site.Project("Dogwood").Text("status"), (string)site.Lab("CRO")["commandId"]));

        await site.ActAsync("resume", "The contract is signed", new { project = "Dogwood" });
        await HearStartAsync("CRO", "Dogwood");
        await site.Portfolio.WaitForEventsAsync("command-unclaimed", 2);
        DateTimeOffset startedAt = Now(offsetHours: 5.75);
        await site.ReportAsync("task-started", new { commandId = CommandOf("Dogwood"), startedAt });
        Assert.Empty(site.Attention);

        await site.ActAsync("abort", "The route is patented", new { project = "Dogwood", cost = 40 });
        ledger.Pay("Dogwood", "aborted", 40, startedAt);
        await HearCancelAsync("CRO", "Dogwood", "aborted");
        Assert.Equal("dropped", site.Project("Dogwood").Text("status"));
    }

    public async Task LabsDeclineAndBreakDownAsync()
    {
        await site.ReportAsync("task-declined", new { commandId = CommandOf("Cedar"), reason = "Out of reagent" });
        await HearStartAsync("Bench-2", "Cedar");

        await site.ReportAsync("lab-down", new { lab = "Bench-2", cost = 15, reason = "The freezer failed" });
        ledger.Pay(_commands["Cedar"], 15);
        await HearCancelAsync("Bench-2", "Cedar", "lost");
        Assert.Equal(["Lab \"Bench-2\" is down, with no return date."], site.Attention);

        DateTimeOffset until = Now(offsetHours: -8).AddDays(20);
        await site.ReportAsync("lab-down", new { lab = "Plant", until, reason = "Inspection" });
        await site.ReportAsync("lab-down", new { lab = "Vivarium", until, taskLost = false, reason = "Inspection" });
        Assert.Equal(until, (DateTimeOffset)site.Lab("Plant")["until"]!);
        Assert.Equal(["Birch tox Vivarium"], site.Running);

        await site.ReportAsync("lab-up", new { lab = "Bench-1", reason = "Reagent has come" });
        await HearStartAsync("Bench-1", "Cedar");
        (string File, string ETag) edited = await site.EditAsync(file =>
        {
            file["labs"]!.AsArray().RemoveAt(1);
            file["projects"]!.AsArray().Add(JsonNode.Parse(Pipeline.Project("Elm", 90_000, Pipeline.Sure("assay", "assay"))));
            file["projects"]!.AsArray().Add(JsonNode.Parse(Pipeline.Project("Fir", 1000, Pipeline.Sure("assay", "assay"))));
        });
        await site.ReviseAsync(edited, "The freezer is past repair");
        Assert.Empty(site.Attention);
    }

    public async Task ADirectorOverrulesThePlanAsync()
    {
        await site.ActAsync("pause", "Portfolio review");
        await site.ReportAsync("task-completed", new { commandId = CommandOf("Cedar"), success = true, outcome = "clean" });
        ledger.Pay(_commands["Cedar"], 200);
        Assert.Equal(["Birch tox Vivarium"], site.Running);

        // Fir puts off Elm, which is worth far more.
        JsonNode pin = await site.ActAsync("pin", "A partner is waiting for it", new { project = "Fir" });
        Assert.True((double)pin["expectedCost"]!["low"]! > 0, pin.ToJsonString());
        await site.ActAsync("resume", "The review is over");
        await HearStartAsync("Bench-1", "Fir");

        await site.ActAsync("pin", "It must be next", new { project = "Elm", lab = "Bench-1" });
        await site.ActAsync("unpin", "It may wait after all", new { project = "Elm" });
        Assert.Null(site.Project("Elm")["pin"]);
        await site.ActAsync("drop", "A rival has filed first", new { project = "Elm" });

        await CompleteLastTaskAsync("Fir", cost: 100, revenueAtStart: 1000);
        await CompleteLastTaskAsync("Birch", cost: 750, revenueAtStart: 9500);
        Assert.Empty(site.Running);
        await site.ReportAsync("lab-up", new { lab = "Plant", reason = "The inspection ended early" });
        await HearStartAsync("Plant", "Cedar");
    }

    public async Task MistakesArePutRightAsync()
    {
        JsonNode typo = await site.ActAsync("correct", "A zero too many, and the wrong day", new { project = "Alder", task = "tox", cost = 700, finishedAt = "2024-03-29T10:00:00" });
        ledger.Pay("Alder", "tox", 700, AlderStarted);
        ledger.Earn("Alder", 8000, Time("2024-03-29T09:00:00Z"));
        Assert.Equal((7000, 700), ((double)typo["old"]!["cost"]!, (double)typo["new"]!["cost"]!));
        await site.ActAsync("correct", "The plate was read again", new { project = "Birch", task = "screen", outcome = "weak" });
        Assert.Equal("weak", site.Project("Birch")["attempts"]![0]!.Text("outcome"));

        // The lab gave no cost for the screen, so that follows the new outcome.
        JsonNode screen = site.Project("Cedar")["attempts"]![2]!;
        await site.ActAsync("correct", "The samples were swapped", new { project = "Cedar", task = "screen", success = false });
        ledger.Pay("Cedar", screen.Text("commandId"), 150, (DateTimeOffset)screen["issuedAt"]!);
        Assert.Equal("failed", site.Project("Cedar").Text("status"));
        Assert.Equal(["Cedar formulate Plant"], site.Running);
        Assert.Contains("no longer counts", Assert.Single(site.Attention));

        await site.ReportAsync("task-completed", new { commandId = CommandOf("Cedar"), success = true, cost = 95 });
        ledger.Pay(_commands["Cedar"], 95);
        Assert.Equal("finished", site.State.Text("status"));
        Assert.Equal(["succeeded", "succeeded", "failed", "dropped", "dropped", "succeeded"], site.State["projects"]!.AsArray().Select(project => project!.Text("status")));
    }

    public async Task AReportForTheNextPortfolioIsParkedAsync()
    {
        await site.PublishAsync("lab-down", new { portfolio = "antivirals", lab = "Lab 1" });
        JsonArray parked = [];
        await Eventually.HoldsAsync(async () => (parked = (await CallAsync(HttpMethod.Get, "parked"))["messages"]!.AsArray()).Count > 0, () => "a parked message");
        Assert.Contains("no portfolio \"antivirals\"", Assert.Single(parked)!.Text("reason"));

        (await daemon.Portfolio("antivirals").PutAsync(Samples.Portfolio(release: 100))).Expect(HttpStatusCode.Created);
        Assert.Equal("accepted", (await CallAsync(HttpMethod.Post, $"parked/{parked[0]!.Text("id")}/retry"))["retried"]![0]!.Text("result"));
        Assert.Single(await daemon.Portfolio("antivirals").EventsAsync("lab-down"));
    }

    public async Task ThePortfolioIsArchivedAsync()
    {
        // A command is recorded as sent only after its lab can hear it, and nothing may come after the archiving.
        await Eventually.HoldsAsync(
            async () => (await site.Portfolio.EventsAsync("command-dispatched"))[^1]["data"]!.Text("commandId") == CommandOf("Cedar"), () => "the last command to be recorded");
        await site.ActAsync("archive", "All work has ended");

        Assert.Equal("antivirals", Assert.Single(await ListAsync()).Text("id"));
        Assert.Equal("archived", (await ListAsync("?archived=true")).Single(listed => listed.Text("id") == Pipeline.Id).Text("status"));
        await site.AssertAllIsHeardAsync("Bench-1", "Bench-2", "Vivarium", "Plant", "CRO");
    }

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>To the microsecond, as the log keeps it.</summary>
    private static DateTimeOffset Now(double offsetHours) => new DateTimeOffset(DateTimeOffset.UtcNow.Ticks / 10 * 10, TimeSpan.Zero).ToOffset(TimeSpan.FromHours(offsetHours));

    private string CommandOf(string project) => _commands[project].Text("commandId");

    private async Task HearStartAsync(string lab, string project) => _commands[project] = await site.HearAsync(lab, "start-task", project);

    private async Task HearCancelAsync(string lab, string project, string cause)
    {
        JsonNode cancel = await site.HearAsync(lab, "cancel-task", project);
        Assert.Equal((CommandOf(project), cause), (cancel.Text("commandId"), cancel.Text("cause")));
    }

    /// <param name="cost">The model's, since the report gives none.</param>
    private async Task CompleteLastTaskAsync(string project, double cost, double revenueAtStart)
    {
        DateTimeOffset finishedAt = Now(offsetHours: 9);
        await site.ReportAsync("task-completed", new { commandId = CommandOf(project), success = true, finishedAt });
        ledger.Pay(_commands[project], cost);
        ledger.Earn(project, revenueAtStart, finishedAt);
    }

    private async Task<JsonNode[]> ListAsync(string query = "") => [.. (await CallAsync(HttpMethod.Get, "portfolios" + query)).AsArray()!];

    private async Task<JsonNode> CallAsync(HttpMethod method, string route) => (await PortfolioClient.SendAsync(method, $"{daemon.Url}/api/v1/{route}")).Expect(HttpStatusCode.OK);
}

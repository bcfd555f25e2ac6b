using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.LabLife;

/// <summary>The life of one portfolio. Each chapter goes on from where the one before it ends.</summary>
internal sealed class Chapters(ServedDaemon daemon, PortfolioDriver driver, ExpectedBooks books)
{
    private static readonly DateTimeOffset AlderStarted = Time("2024-02-20T14:00:00Z");

    // By project: its latest command, as its lab received it.
    private readonly Dictionary<string, JsonNode> _commands = [];

    public async Task StartFromTodayAsync()
    {
        (await driver.Portfolio.PutAsync(Pipeline.File)).Expect(HttpStatusCode.Created);
        await driver.WaitForDecisionAsync();

        Assert.Equal(["Alder tox Vivarium"], driver.Running);
        Assert.Equal("awaiting-approval", driver.State.Text("status"));
        Assert.Equal(["Birch", "Cedar"], driver.State["proposal"]!.Items("start").Texts("project").Order());
        Assert.Contains(driver.Attention, line => line.Contains("is overdue in lab \"Vivarium\""));
        JsonNode listed = Assert.Single(await ListAsync());
        Assert.Equal(driver.Attention, listed.Items("attention").Select(line => (string)line));
    }

    public async Task APlannerAnswersProposalsAsync()
    {
        long superseded = driver.Proposal;
        await driver.ReportAsync("finish-revised", new
        {
            project = "Alder",
            task = "tox",
            expectedFinishAt = DateTimeOffset.UtcNow.AddDays(30),
            reason = "Slides are still being read",
        });
        Assert.DoesNotContain(driver.Attention, line => line.Contains("overdue"));
        Answer tooLate = await driver.Portfolio.ActAsync("accept", new { proposal = superseded });
        Assert.Equal("stale-proposal", tooLate.Expect(HttpStatusCode.Conflict).Text("code"));

        await driver.ActAsync("reject", "The benches are being calibrated", new { proposal = driver.Proposal });
        Assert.Null(driver.State["proposal"]);
        await driver.ActAsync("replan", "Calibration is done");
        object[] start = [new { project = "Birch", lab = "Bench-2" }];
        await driver.ActAsync("accept", "One at a time at first", new { proposal = driver.Proposal, start });

        await ReceiveStartAsync("Bench-2", "Birch");
        Assert.Equal(["Alder tox Vivarium", "Birch screen Bench-2"], driver.Running);
    }

    public async Task ReportsComeLateAndOutOfOrderAsync()
    {
        static object AlderEnded(string finishedAt) =>
            new { reportId = "VIV-1", project = "Alder", task = "tox", success = true, cost = 7000, finishedAt };

        // Zurich's clocks skipped this time.
        await driver.PublishAsync("task-completed", AlderEnded("2024-03-31T02:30:00"));
        JsonNode notice = await driver.ReceiveAsync("Vivarium", "report-rejected");
        Assert.Equal(("VIV-1", "unclear-time"), (notice.Text("reportId"), notice.Text("code")));

        // The portfolio began in winter time, and this is summer time.
        await driver.ReportAsync("task-completed", AlderEnded("2024-04-02T10:00:00"));
        books.Pay("Alder", "tox", 7000, Time("2024-02-18T23:00:00Z"));
        books.Earn("Alder", 8000, Time("2024-04-02T08:00:00Z"));
        books.AssertAgreesWith(driver.State);

        await driver.ReportAsync(
            "task-started", new { project = "Alder", task = "tox", startedAt = "2024-02-20T09:00:00-05:00" });
        books.Pay("Alder", "tox", 7000, AlderStarted);

        await driver.ActAsync("accept", "As proposed", new { proposal = driver.Proposal });
        await ReceiveStartAsync("Bench-1", "Cedar");
        foreach (DateTimeOffset impossible in (DateTimeOffset[])[DateTimeOffset.UtcNow.AddDays(1), AlderStarted])
        {
            Answer answer = await driver.Portfolio.ReportAsync(new
            {
                type = "task-completed",
                reportId = "B1-1",
                commandId = CommandOf("Cedar"),
                success = true,
                finishedAt = impossible,
            });
            Assert.Equal("impossible-time", answer.Expect(HttpStatusCode.Conflict).Text("code"));
        }
    }

    public async Task ANewMoleculeArrivesAsync()
    {
        JsonNode contractor = JsonNode.Parse("""{"id": "CRO", "kind": "synthesis", "confirmWithin": "1s"}""")!;
        Revision edited = await driver.EditAsync(file =>
        {
            file["requireApproval"] = false;
            file["resources"]!["technicians"] = 3;
            file["labs"]!.AsArray().Add(contractor);
            file["projects"]!.AsArray().Add(Pipeline.NewProject("Dogwood", 5000, "scale-up", "synthesis"));
            file["projects"]![1]!["revenue"]![0]!["value"] = 9500;
            file["projects"]![1]!["tasks"]![1]!["outcomes"]![0]!["cost"] = 750;
        });
        Revision rival = await driver.EditAsync(file => file["resources"]!["technicians"] = 9);
        Revision retiring = await driver.EditAsync(file => file["labs"]!.AsArray().RemoveAt(1));
        Answer labIsBusy = await driver.Portfolio.ReviseAsync(retiring.File, retiring.ETag);
        Assert.Contains("Bench-2", labIsBusy.Expect(HttpStatusCode.Conflict).ToJsonString());

        JsonNode preview = (await driver.Portfolio.ActAsync("preview", edited.File)).Expect(HttpStatusCode.OK);
        Assert.Equal(6, preview.Items("differences").Length);
        Assert.Empty(preview.Items("problems"));
        await driver.ReviseAsync(edited, "Dogwood is licensed in");
        (await driver.Portfolio.ReviseAsync(rival.File, rival.ETag)).Expect(HttpStatusCode.PreconditionFailed);

        Assert.Equal(["Birch screen Bench-2", "Cedar screen Bench-1", "Dogwood scale-up CRO"], driver.Running);
    }

    public async Task TheDaemonIsKilledAsync()
    {
        await daemon.Process.KillAsync();
        await driver.PublishAsync(
            "task-completed", new { commandId = CommandOf("Birch"), success = true, outcome = "clean", cost = 212.5 });
        books.Pay(_commands["Birch"], 212.5);
        await daemon.StartAsync();

        await ReceiveStartAsync("CRO", "Dogwood");
        await ReceiveStartAsync("Vivarium", "Birch");
        Assert.Single(await driver.Portfolio.WaitForEventsAsync("command-unclaimed", 1));
        await driver.WaitForDecisionAsync();
        Assert.Contains("\"CRO\" has not picked up", Assert.Single(driver.Attention));
    }

    public async Task AContractorIsSlowAsync()
    {
        Finished hold = await AmsaaProcess.RunAsync(
            "hold", "--daemon", daemon.Url, "--portfolio", Pipeline.Id, "--project", "Dogwood",
            "--reason", "Contract review", "--by", "legal");
        Assert.True(hold.ExitCode == 0, hold.Error);
        await driver.ActAsync("withdraw", "Nobody picked it up", new { project = "Dogwood" });
        await ReceiveCancelAsync("CRO", "Dogwood", "withdrawn");
        Assert.Equal("held", driver.Project("Dogwood").Text("status"));
        Assert.Null(driver.Lab("CRO")["commandId"]);

        await driver.ActAsync("resume", "The contract is signed", new { project = "Dogwood" });
        await ReceiveStartAsync("CRO", "Dogwood");
        await driver.Portfolio.WaitForEventsAsync("command-unclaimed", 2);
        DateTimeOffset startedAt = Now(offsetHours: 5.75);
        await driver.ReportAsync("task-started", new { commandId = CommandOf("Dogwood"), startedAt });
        Assert.Empty(driver.Attention);

        await driver.ActAsync("abort", "The route is patented", new { project = "Dogwood", cost = 40 });
        books.Pay("Dogwood", "aborted", 40, startedAt);
        await ReceiveCancelAsync("CRO", "Dogwood", "aborted");
        Assert.Equal("dropped", driver.Project("Dogwood").Text("status"));
    }

    public async Task LabsDeclineAndBreakDownAsync()
    {
        await driver.ReportAsync("task-declined", new { commandId = CommandOf("Cedar"), reason = "Out of reagent" });
        await ReceiveStartAsync("Bench-2", "Cedar");

        await driver.ReportAsync("lab-down", new { lab = "Bench-2", cost = 15, reason = "The freezer failed" });
        books.Pay(_commands["Cedar"], 15);
        await ReceiveCancelAsync("Bench-2", "Cedar", "lost");
        Assert.Equal(["Lab \"Bench-2\" is down, with no return date."], driver.Attention);

        DateTimeOffset until = Now(offsetHours: -8).AddDays(20);
        await driver.ReportAsync("lab-down", new { lab = "Plant", until, reason = "Inspection" });
        await driver.ReportAsync("lab-down", new { lab = "Vivarium", until, taskLost = false, reason = "Inspection" });
        Assert.Equal(until, (DateTimeOffset)driver.Lab("Plant")["until"]!);
        Assert.Equal(["Birch tox Vivarium"], driver.Running);

        await driver.ReportAsync("lab-up", new { lab = "Bench-1", reason = "Reagent has come" });
        await ReceiveStartAsync("Bench-1", "Cedar");
        Revision edited = await driver.EditAsync(file =>
        {
            file["labs"]!.AsArray().RemoveAt(1);
            file["projects"]!.AsArray().Add(Pipeline.NewProject("Elm", 90_000, "assay", "assay"));
            file["projects"]!.AsArray().Add(Pipeline.NewProject("Fir", 1000, "assay", "assay"));
        });
        await driver.ReviseAsync(edited, "The freezer is past repair");
        Assert.Empty(driver.Attention);
    }

    public async Task ADirectorOverrulesThePlanAsync()
    {
        await driver.ActAsync("pause", "Portfolio review");
        await driver.ReportAsync(
            "task-completed", new { commandId = CommandOf("Cedar"), success = true, outcome = "clean" });
        books.Pay(_commands["Cedar"], 200);
        Assert.Equal(["Birch tox Vivarium"], driver.Running);

        // Fir puts off Elm, which is worth far more.
        JsonNode pin = await driver.ActAsync("pin", "A partner is waiting for it", new { project = "Fir" });
        Assert.True((double)pin["expectedCost"]!["low"]! > 0, pin.ToJsonString());
        await driver.ActAsync("resume", "The review is over");
        await ReceiveStartAsync("Bench-1", "Fir");

        await driver.ActAsync("pin", "It must be next", new { project = "Elm", lab = "Bench-1" });
        await driver.ActAsync("unpin", "It may wait after all", new { project = "Elm" });
        Assert.Null(driver.Project("Elm")["pin"]);
        await driver.ActAsync("drop", "A rival has filed first", new { project = "Elm" });

        await CompleteLastTaskAsync("Fir", cost: 100, revenueAtStart: 1000);
        await CompleteLastTaskAsync("Birch", cost: 750, revenueAtStart: 9500);
        Assert.Empty(driver.Running);
        await driver.ReportAsync("lab-up", new { lab = "Plant", reason = "The inspection ended early" });
        await ReceiveStartAsync("Plant", "Cedar");
    }

    public async Task MistakesArePutRightAsync()
    {
        JsonNode typo = await driver.ActAsync(
            "correct",
            "A zero too many, and the wrong day",
            new { project = "Alder", task = "tox", cost = 700, finishedAt = "2024-03-29T10:00:00" });
        books.Pay("Alder", "tox", 700, AlderStarted);
        books.Earn("Alder", 8000, Time("2024-03-29T09:00:00Z"));
        Assert.Equal((7000, 700), ((double)typo["old"]!["cost"]!, (double)typo["new"]!["cost"]!));
        await driver.ActAsync(
            "correct", "The plate was read again", new { project = "Birch", task = "screen", outcome = "weak" });
        Assert.Equal("weak", driver.Project("Birch")["attempts"]![0]!.Text("outcome"));

        // The lab gave no cost for the screen, so that follows the new outcome.
        JsonNode screen = driver.Project("Cedar")["attempts"]![2]!;
        await driver.ActAsync(
            "correct", "The samples were swapped", new { project = "Cedar", task = "screen", success = false });
        books.Pay("Cedar", screen.Text("commandId"), 150, (DateTimeOffset)screen["issuedAt"]!);
        Assert.Equal("failed", driver.Project("Cedar").Text("status"));
        Assert.Equal(["Cedar formulate Plant"], driver.Running);
        Assert.Contains("no longer counts", Assert.Single(driver.Attention));

        await driver.ReportAsync("task-completed", new { commandId = CommandOf("Cedar"), success = true, cost = 95 });
        books.Pay(_commands["Cedar"], 95);
        Assert.Equal("finished", driver.State.Text("status"));
        Assert.Equal(
            ["succeeded", "succeeded", "failed", "dropped", "dropped", "succeeded"],
            driver.State.Items("projects").Texts("status"));
    }

    public async Task AReportForTheNextPortfolioIsParkedAsync()
    {
        await driver.PublishAsync("lab-down", new { portfolio = "antivirals", lab = "Lab 1" });
        JsonNode parked = Assert.Single(
            await Eventually.GetAsync(daemon.ParkedAsync, messages => messages.Length > 0, _ => "a parked message"));
        Assert.Contains("no portfolio \"antivirals\"", parked.Text("reason"));

        (await daemon.Portfolio("antivirals").PutAsync(Samples.Portfolio(release: 100))).Expect(HttpStatusCode.Created);
        Answer retry = await daemon.PostAsync($"/api/v1/parked/{parked.Text("id")}/retry");
        Assert.Equal(["accepted"], retry.Expect(HttpStatusCode.OK).Items("retried").Texts("result"));
        Assert.Single(await daemon.Portfolio("antivirals").EventsAsync("lab-down"));
    }

    public async Task ThePortfolioIsArchivedAsync()
    {
        // A command is recorded as sent only after its lab can receive it, and nothing may come after the archiving.
        await Eventually.GetAsync(
            () => driver.Portfolio.EventDataAsync("command-dispatched"),
            dispatched => dispatched[^1].Text("commandId") == CommandOf("Cedar"),
            _ => "the last command to be recorded");
        await driver.ActAsync("archive", "All work has ended");

        Assert.Equal("antivirals", Assert.Single(await ListAsync()).Text("id"));
        JsonNode[] withArchived = await ListAsync("?archived=true");
        Assert.Equal("archived", withArchived.Single(listed => listed.Text("id") == Pipeline.Id).Text("status"));
        await driver.AssertNothingNewIsQueuedAsync("Bench-1", "Bench-2", "Vivarium", "Plant", "CRO");
    }

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>To the microsecond, as the log keeps it.</summary>
    private static DateTimeOffset Now(double offsetHours)
    {
        long ticks = DateTimeOffset.UtcNow.Ticks;
        var now = new DateTimeOffset(ticks - (ticks % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);
        return now.ToOffset(TimeSpan.FromHours(offsetHours));
    }

    private string CommandOf(string project) => _commands[project].Text("commandId");

    private async Task ReceiveStartAsync(string lab, string project) =>
        _commands[project] = await driver.ReceiveAsync(lab, "start-task", project);

    private async Task ReceiveCancelAsync(string lab, string project, string cause)
    {
        JsonNode cancel = await driver.ReceiveAsync(lab, "cancel-task", project);
        Assert.Equal((CommandOf(project), cause), (cancel.Text("commandId"), cancel.Text("cause")));
    }

    /// <param name="cost">The model's, since the report gives none.</param>
    private async Task CompleteLastTaskAsync(string project, double cost, double revenueAtStart)
    {
        DateTimeOffset finishedAt = Now(offsetHours: 9);
        await driver.ReportAsync("task-completed", new { commandId = CommandOf(project), success = true, finishedAt });
        books.Pay(_commands[project], cost);
        books.Earn(project, revenueAtStart, finishedAt);
    }

    private async Task<JsonNode[]> ListAsync(string query = "") =>
        [.. (await daemon.GetAsync($"/api/v1/portfolios{query}")).Expect(HttpStatusCode.OK).AsArray()!];
}

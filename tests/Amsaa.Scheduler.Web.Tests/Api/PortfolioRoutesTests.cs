using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class PortfolioRoutesTests(SharedDaemons daemons) : ApiTest(daemons)
{
    [Fact]
    public async Task Defining_again_changes_nothing_and_other_content_is_refused()
    {
        string file = Samples.Portfolio();

        Answer[] rivals = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Portfolio.PutAsync(file)));
        (await Portfolio.PutAsync("// respelled\r\n" + Samples.Portfolio(extra: "\"TICK\": \"24h\","))).Expect(OK);
        (await Portfolio.PutAsync(Samples.Portfolio(projects: 3))).Expect(Conflict);

        Assert.Equal([OK, OK, OK, Created], rivals.Select(answer => answer.Status).Order());
        Assert.Single(await Portfolio.EventsAsync("portfolio-defined"));
    }

    [Fact]
    public async Task A_faulty_portfolio_gets_every_problem_and_is_not_stored()
    {
        const int Limit = 32 << 20;
        string file = Samples.Portfolio();

        JsonNode refusal = (await Portfolio.PutAsync(file.Replace("0.8", "0.5"))).Expect(BadRequest);
        JsonNode tooLarge = (await Portfolio.PutAsync(file.PadRight(Limit + 1))).Expect(RequestEntityTooLarge);

        JsonArray problems = refusal["problems"]!.AsArray();
        Assert.Equal(2, problems.Count(problem => problem!.Text("place").Contains("task \"screen\"")));
        Assert.Contains("32 MB", tooLarge.Text("detail"));
        (await Portfolio.GetAsync()).Expect(NotFound);
        (await Portfolio.PutAsync(file.PadRight(Limit))).Expect(Created);
    }

    [Fact]
    public async Task Ids_are_free_text_and_never_confused()
    {
        string[] ids = ["a/b", "a%2Fb", "a%252Fb", "Größe #1?", "a+b c", "x/events", "A/B", "';--", "🧪"];

        foreach (string id in ids)
        {
            JsonNode[] commands = await Daemon.Portfolio(id).StartAsync(Samples.Portfolio());
            Assert.Equal(id, commands[0].Text("portfolio"));
            (await Daemon.Portfolio(id).ReportAsync(Samples.Completion(commands[0]))).Expect(OK);
        }

        (await Daemon.Portfolio("line\nbreak").PutAsync(Samples.Portfolio())).Expect(BadRequest);
    }

    [Fact]
    public async Task An_id_in_another_Unicode_form_is_told_so_wherever_it_stands()
    {
        const string Joined = "Gr\u00F6\u00DFe";
        const string Apart = "Gro\u0308\u00DFe";
        const string Advice = "Unicode normal form, and ids are compared exactly: "
            + @"write ""Gr\u00F6\u00DFe"", not ""Gro\u0308\u00DFe"".";
        PortfolioClient joined = Daemon.Portfolio(Joined);
        JsonNode[] commands = await joined.StartAsync(
            Samples.Portfolio(projects: 1).Replace("P1", Joined).Replace("screen", Joined).Replace("clean", Joined));
        static object Report(
            string? commandId = null,
            string project = Joined,
            string task = Joined,
            string outcome = Joined,
            string? portfolio = null) => new
            {
                type = "task-completed",
                reportId = "1",
                portfolio,
                commandId,
                project,
                task,
                outcome,
                success = true,
            };

        JsonNode[] refusals =
        [
            (await joined.ReportAsync(Report(project: Apart))).Expect(Conflict),
            (await joined.ReportAsync(Report(task: Apart))).Expect(Conflict),
            (await joined.ReportAsync(Report(outcome: Apart))).Expect(Conflict),
            (await joined.ReportAsync(Report(commands[0].Text("commandId"), task: Apart))).Expect(Conflict),
            (await joined.ReportAsync(Report(portfolio: Apart))).Expect(BadRequest),
            (await Daemon.Portfolio(Apart).ReportAsync(Report())).Expect(NotFound),
        ];
        JsonNode misspelt = (await joined.ReportAsync(Report(project: "Gr\u00FC\u00DFe"))).Expect(Conflict);

        Assert.All(refusals, refusal => Assert.EndsWith(Advice, refusal.Text("detail")));
        Assert.EndsWith($"Did you mean \"{Joined}\"?", misspelt.Text("detail"));
        (await joined.ReportAsync(Report())).Expect(OK);
    }

    [Fact]
    public async Task A_report_is_stored_once_and_a_rejection_is_kept()
    {
        JsonNode[] commands = await Portfolio.StartAsync(Samples.Portfolio());
        object passed = Samples.Completion(commands[0]);
        object failed = Samples.Completion(commands[0], success: false);

        Answer[] answers = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => Portfolio.ReportAsync(passed)));
        JsonNode rejection = (await Portfolio.ReportAsync(failed)).Expect(Conflict);
        (await Portfolio.ReportAsync("{}")).Expect(BadRequest);
        (await Portfolio.ReportAsync(new string(' ', 1 << 20))).Expect(RequestEntityTooLarge);
        (await Portfolio.ReportAsync(Samples.Completion(commands[1]))).Expect(OK);

        Assert.All(answers, answer => Assert.Equal(3, (int)answer.Expect(OK)["version"]!));
        Assert.Single(answers, answer => !(bool)answer.Expect(OK)["repeat"]!);
        Assert.Equal("report-id-reused", rejection.Text("code"));
        JsonNode kept = Assert.Single(await Portfolio.EventsAsync("report-rejected"));
        Assert.Equal(rejection.Text("detail"), kept["data"]!.Text("reason"));
        Assert.Equal(2, (await Portfolio.EventsAsync("task-completed")).Length);
        Assert.DoesNotContain(await Portfolio.CommandsAsync(), command => command.Text("task") == "screen");
    }

    [Fact]
    public async Task The_past_can_be_read_by_version_time_and_page()
    {
        JsonNode[] commands = await Portfolio.StartAsync(Samples.Portfolio());
        Answer then = await Portfolio.GetAsync() with { ETag = null };
        DateTimeOffset recordedAt = then.Expect(OK)["recordedAt"]!.GetValue<DateTimeOffset>();
        JsonNode ofOneLab = (await Portfolio.GetAsync($"/commands?lab={commands[1]["lab"]}")).Expect(OK);
        Assert.Equal(commands[1].ToJsonString(), ofOneLab.AsArray().Single()!.ToJsonString());
        await Portfolio.ReportAsync(Samples.Completion(commands[0]));
        await Portfolio.WaitForStatusAsync("running");

        Assert.Equal(then, await Portfolio.GetAsync("?at=2"));
        Assert.Equal(then, await Portfolio.GetAsync($"?at={recordedAt.ToOffset(TimeSpan.FromHours(2)):O}"));
        Answer justBefore = await Portfolio.GetAsync($"?at={recordedAt.AddMicroseconds(-1).UtcDateTime:O}");
        Assert.Equal(1, (int)justBefore.Expect(OK)["version"]!);
        JsonArray page = (await Portfolio.GetAsync("/events?from=2&limit=2")).Expect(OK).AsArray();
        Assert.Equal([2, 3], page.Select(e => (int)e!["version"]!));
        string looselyWritten = $"{recordedAt.UtcDateTime.AddHours(2):yyyy-MM-dd HH:mm:ss.ffffff}+0200";
        Assert.Equal(then, await Portfolio.GetAsync($"?at={looselyWritten}"));
        Assert.Equal(await Portfolio.GetAsync(), await Portfolio.GetAsync("?at="));
        Assert.Equal(await Portfolio.GetAsync("/commands"), await Portfolio.GetAsync("/commands?lab="));
        Assert.Equal(await Portfolio.GetAsync("/events"), await Portfolio.GetAsync("/events?from=&limit="));
        Assert.Equal(await Portfolio.GetAsync("/events"), await Portfolio.GetAsync("/events?limit=99999999999"));
        Assert.Empty((await Portfolio.GetAsync("/events?from=5")).Expect(OK).AsArray());
    }

    [Fact]
    public async Task Every_error_is_a_problem_that_says_what_is_wrong()
    {
        await Portfolio.StartAsync(Samples.Portfolio());
        (PortfolioClient Client, string Path, HttpStatusCode Status, string Detail)[] errors =
        [
            (Missing, "", NotFound, "no portfolio \"missing\""),
            (Missing, "/commands", NotFound, "no portfolio"),
            (Missing, "/events", NotFound, "no portfolio"),
            (Portfolio, "?at=99", NotFound, "at \"99\""),
            (Portfolio, "?at=2001-01-01T00:00:00Z", NotFound, "at \"2001"),
            (Portfolio, "?at=2027-01-04T08:00:00", BadRequest, "with its offset"),
            (Portfolio, "?at=0", BadRequest, "version from 1"),
            (Portfolio, "/commands?lab=lab%201", NotFound, "Did you mean \"Lab 1\"?"),
            (Portfolio, "/events?limit=-1", BadRequest, "negative"),
            (Portfolio, "/events?limit=1.5", BadRequest, "limit cannot be \"1.5\". Give"),
            (Portfolio, "/events?from=first", BadRequest, "from cannot be \"first\". Give"),
            (Portfolio, "/reports", MethodNotAllowed, "No route"),
            (Portfolio, "/nothing", NotFound, "No route"),
        ];

        foreach ((PortfolioClient client, string path, HttpStatusCode status, string detail) in errors)
        {
            Assert.Contains(detail, (await client.GetAsync(path)).Expect(status).Text("detail"));
        }

        (await Missing.ReportAsync(new { type = "task-started", reportId = "1", commandId = "c" })).Expect(NotFound);
    }

    [Fact]
    public async Task The_list_shows_what_needs_attention_and_leaves_out_what_is_archived()
    {
        using var folder = new ScratchFolder();
        await using HostedDaemon alone = await HostedDaemon.StartAsync(folder.PathOf("amsaa.db"));
        PortfolioClient live = alone.Portfolio("live");
        JsonNode[] commands = await live.StartAsync(Samples.Portfolio());
        (await live.ReportAsync(new { type = "lab-down", reportId = "1", lab = "Lab 1" })).Expect(OK);
        PortfolioClient old = alone.Portfolio("old");
        JsonNode only = Assert.Single(await old.StartAsync(Samples.Portfolio(projects: 1)));
        (await old.ReportAsync(Samples.Completion(only, success: false))).Expect(OK);
        (await old.ActAsync("archive", new { reason = "Done" })).Expect(OK);

        JsonNode listed = Assert.Single((await alone.GetAsync("/api/v1/portfolios")).Expect(OK).AsArray())!;
        JsonNode withArchived = (await alone.GetAsync("/api/v1/portfolios?archived=true")).Expect(OK);
        JsonNode cancelled = Assert.Single((await live.GetAsync("/cancellations?lab=Lab 1")).Expect(OK).AsArray())!;

        Assert.Equal("live", listed.Text("id"));
        Assert.Equal("Lab \"Lab 1\" is down, with no return date.", (string?)listed["attention"]![0]);
        Assert.Equal("archived", withArchived[1]!.Text("status"));
        Assert.Equal(("cancel-task", "lost"), (cancelled.Text("type"), cancelled.Text("cause")));
        Assert.Equal(commands[0].Text("commandId"), cancelled.Text("commandId"));
    }

    [Fact]
    public async Task The_OpenAPI_document_is_the_published_one()
    {
        JsonNode served = (await Daemon.GetAsync("/openapi/v1.json")).Expect(OK);

        // Routes are promises. After adding to them, save /openapi/v1.json over the published file.
        JsonNode published = JsonNode.Parse(File.ReadAllText(Repository.PathOf("docs/openapi.json")))!;
        Assert.Equal(published.ToString(), served.ToString());
    }
}

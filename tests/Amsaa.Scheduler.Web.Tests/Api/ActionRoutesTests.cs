using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class ActionRoutesTests(SharedDaemons daemons) : ApiTest(daemons)
{
    [Fact]
    public async Task An_action_is_stored_once_with_its_actor_and_reason_and_a_preview_stores_nothing()
    {
        PortfolioClient slashed = Daemon.Portfolio($"{Portfolio.Id}/b");
        await slashed.StartAsync(Samples.Portfolio());
        object hold = new { project = "P1", reason = "Patent review", by = "QA\nlead" };
        async Task<(bool Stored, string? Type)> HoldAsync(string query = "")
        {
            JsonNode receipt = (await slashed.ActAsync($"hold{query}", hold)).Expect(OK);
            return ((bool)receipt["stored"]!, (string?)receipt["type"]);
        }

        Assert.Equal((false, "project-held"), await HoldAsync("?preview=true"));
        Assert.Equal((true, "project-held"), await HoldAsync());
        Assert.Equal((false, null), await HoldAsync());

        JsonNode held = Assert.Single(await slashed.EventsAsync("project-held"));
        Assert.Equal(("http:QA\\u000Alead", "Patent review"), (held.Text("actor"), held["data"]!.Text("reason")));
        await slashed.WaitForEventsAsync("decision-made", 2);
        Assert.Equal("not-allowed", (await slashed.ActAsync("pin", hold)).Expect(Conflict).Text("code"));
        (await slashed.ActAsync("hold", "{}")).Expect(BadRequest);
        (await slashed.ActAsync("hold?preview=yes", hold)).Expect(BadRequest);
        (await Missing.ActAsync("hold", hold)).Expect(NotFound);
    }

    [Fact]
    public async Task Of_two_edits_from_one_definition_the_second_is_refused_though_reports_make_neither_stale()
    {
        JsonNode[] commands = await Portfolio.StartAsync(Samples.Portfolio());
        Answer definition = await Portfolio.GetAsync("/definition");
        string tag = definition.ETag!;
        (await Portfolio.PutAsync(definition.Body)).Expect(OK);
        (await Portfolio.ReportAsync(Samples.Completion(commands[0]))).Expect(OK);
        string more = Samples.Portfolio(projects: 3, labs: 3);
        string fewer = Samples.Portfolio(projects: 1, labs: 1);

        JsonArray differences = (await Portfolio.ActAsync("preview", more)).Expect(OK)["differences"]!.AsArray();
        Assert.Equal(["lab \"Lab 3\"", "project \"P3\""], differences.Select(difference => difference!.Text("place")));
        Assert.Contains("If-Match", (await Portfolio.PutAsync(more)).Expect(Conflict).Text("detail"));
        (await Portfolio.ReviseAsync(more, tag, reason: "")).Expect(BadRequest);
        (await Portfolio.ReviseAsync(more, "tag")).Expect(BadRequest);
        Assert.Equal(2, (await Portfolio.ReviseAsync(fewer, tag)).Expect(Conflict)["problems"]!.AsArray().Count);
        Assert.Empty(await Portfolio.EventsAsync("portfolio-revised"));

        Answer first = await Portfolio.ReviseAsync(more, tag);
        (await Portfolio.ReviseAsync(more, tag)).Expect(OK);
        (await Portfolio.ReviseAsync(Samples.Portfolio(labs: 4), tag)).Expect(PreconditionFailed);
        (await Missing.ReviseAsync(more, "*")).Expect(PreconditionFailed);

        Assert.Equal(3, first.Expect(OK)["labs"]!.AsArray().Count);
        Assert.Single(await Portfolio.EventsAsync("portfolio-revised"));
        string longestReason = new('改', 4_000);
        (await Portfolio.ReviseAsync(Samples.Portfolio(projects: 3, labs: 4), first.ETag!, longestReason)).Expect(OK);
    }
}

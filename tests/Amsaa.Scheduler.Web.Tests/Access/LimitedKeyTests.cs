using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Access;

public sealed class LimitedKeyTests : AccessTest
{
    private const string Reports = Discovery + "/reports";

    [Fact]
    public async Task A_lab_sees_only_its_own_commands_and_cancellations()
    {
        string one = AddKey("one", "lab", labs: ["Lab 1"]);
        string misspelt = AddKey("misspelt", "lab", labs: ["Lab1"]);
        await StartAsync();
        JsonNode[] commands = await DefineAsync();

        Assert.Equal("Lab 1", Assert.Single(await ListAsync(one, Discovery + "/commands")).Text("lab"));
        Assert.Single(await ListAsync(one, Discovery + "/commands?lab=Lab%201"));
        (await GetAsync(one, Discovery + "/commands?lab=Lab%202")).Expect(Forbidden);
        (await GetAsync(one, Discovery + "/cancellations?lab=Lab%202")).Expect(Forbidden);
        foreach (string query in new[] { "", "?lab=", "?lab=Lab1" })
        {
            JsonNode problem = (await GetAsync(misspelt, $"{Discovery}/commands{query}")).Expect(NotFound);
            Assert.DoesNotContain("Lab ", problem.Text("detail"));
        }

        foreach (JsonNode command in commands)
        {
            object abort = new { commandId = command.Text("commandId"), reason = "Stop" };
            (await SendAsync(Admin, "POST", Discovery + "/abort", abort)).Expect(OK);
        }

        Assert.Equal("Lab 1", Assert.Single(await ListAsync(one, Discovery + "/cancellations")).Text("lab"));
    }

    [Fact]
    public async Task A_lab_cannot_report_on_another_however_it_names_it_and_learns_nothing_by_trying()
    {
        string one = AddKey("one", "lab", labs: ["Lab 1", "Lab 9"]);
        await StartAsync();
        JsonNode[] commands = await DefineAsync();
        JsonNode own = commands.Single(command => command.Text("lab") == "Lab 1");
        JsonNode other = commands.Single(command => command != own);
        string ownProject = own.Text("project");
        string otherId = other.Text("commandId");
        object[] foreign =
        [
            Samples.Completion(other),
            new { type = "task-started", reportId = "1", project = other.Text("project"), task = "screen" },
            new { type = "task-declined", reportId = "2", commandId = otherId, lab = "Lab 1" },
            new { type = "task-started", reportId = "3", commandId = otherId, project = ownProject, task = "screen" },
            new { type = "task-started", reportId = "4", project = "P", task = "screen" },
            new { type = "task-started", reportId = "5", commandId = "unknown" },
            new { type = "lab-up", reportId = "6", lab = "Lab 9" },
        ];
        async Task<JsonNode> ReportAsync(HttpStatusCode expected, object report) =>
            (await SendAsync(one, "POST", Reports, report)).Expect(expected);

        HashSet<string> reasons = [];
        foreach (object report in foreign)
        {
            reasons.Add((await ReportAsync(Forbidden, report)).Text("detail"));
        }

        await ReportAsync(Forbidden, new { type = "lab-down", reportId = "7", lab = "Lab 2" });
        await ReportAsync(
            Forbidden, new { type = "task-started", reportId = "8", commandId = own.Text("commandId"), lab = "Lab 2" });
        Assert.Single(reasons);
        Assert.DoesNotContain(await ListAsync(Admin, Discovery + "/events"), e => e.Text("actor") == "key:one");

        await ReportAsync(OK, new { type = "task-started", reportId = "9", project = ownProject, task = "screen" });
        await ReportAsync(OK, Samples.Completion(own));
        await ReportAsync(OK, new { type = "lab-down", reportId = "10", lab = "Lab 1" });
    }

    [Fact]
    public async Task A_task_that_has_moved_belongs_to_its_new_lab_but_the_old_one_may_repeat_itself()
    {
        await StartAsync();
        string first = Assert.Single(await DefineAsync(projects: 1)).Text("lab");
        string old = AddKey("old", "lab", labs: [first]);
        string next = AddKey("next", "lab", labs: [first == "Lab 1" ? "Lab 2" : "Lab 1"]);
        object decline = new { type = "task-declined", reportId = "1", project = "P1", task = "screen" };
        object done = new { type = "task-completed", reportId = "2", project = "P1", task = "screen", success = true };

        (await SendAsync(old, "POST", Reports, decline)).Expect(OK);
        await Eventually.HoldsAsync(
            async () => await ListAsync(next, Discovery + "/commands") is [_], () => "the task to move");

        Assert.True((bool)(await SendAsync(old, "POST", Reports, decline)).Expect(OK)["repeat"]!);
        (await SendAsync(old, "POST", Reports, done)).Expect(Forbidden);
        (await SendAsync(next, "POST", Reports, done)).Expect(OK);
    }

    [Fact]
    public async Task A_key_for_some_portfolios_learns_nothing_of_the_others()
    {
        const string Composed = "Gr\u00F6sse";
        const string Decomposed = "Gro\u0308sse";
        string limited = AddKey("limited", "admin", ["discovery", "a/b", Decomposed]);
        await StartAsync();
        string PathOf(string id) => $"/api/v1/portfolios/{Uri.EscapeDataString(id)}";
        foreach (string id in new[] { "discovery", "a/b", "a%2Fb", Composed })
        {
            await DefineAsync(PathOf(id));
        }

        var damage = new LogDamagedException(2, "it was changed");
        Daemon.Services.GetRequiredService<DamagedLogs>().Add("merger", damage);
        object report = new { type = "lab-up", reportId = "1", lab = "Lab 1" };
        async Task<string> ReportToDecomposedAsync(string key) =>
            (await SendAsync(key, "POST", PathOf(Decomposed) + "/reports", report)).Expect(NotFound).Text("detail");

        JsonNode[] listed = await ListAsync(limited, "/api/v1/portfolios?archived=true");
        Assert.Equal(["a/b", "discovery"], listed.Select(line => line.Text("id")).Order());
        (await GetAsync(limited, PathOf("a/b"))).Expect(OK);
        Assert.Equal(
            (await GetAsync(limited, PathOf("missing"))).Expect(Forbidden).Text("detail").Replace("missing", "a%2Fb"),
            (await GetAsync(limited, PathOf("a%2Fb"))).Expect(Forbidden).Text("detail"));
        Assert.Contains(Composed, await ReportToDecomposedAsync(Admin), StringComparison.Ordinal);
        Assert.DoesNotContain(Composed, await ReportToDecomposedAsync(limited), StringComparison.Ordinal);
        Assert.Contains("merger", (await GetAsync(Admin, "/health/ready")).Body);
        foreach (string? outsider in new[] { limited, null })
        {
            JsonNode health = (await GetAsync(outsider, "/health/ready")).Expect(OK);
            Assert.Equal("degraded", health.Text("status"));
            Assert.DoesNotContain("merger", health.ToJsonString());
        }
    }
}

using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Access;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Access;

public sealed class RouteRulesTests : AccessTest
{
    private const string Anyone = "anyone", Everyone = "lab one-lab planner auditor admin here elsewhere";

    // "one-lab" is a lab's key for one lab, "here" an admin's for this portfolio, and "elsewhere" an admin's for another.
    private static readonly (string Allowed, string Routes)[] Expected =
    [
        (Anyone, "* /health/live, * /health/ready"),
        (Anyone, "GET,POST /sign-in, POST /sign-in/key, GET /sign-in/provider, POST /sign-out"),
        (Everyone, "GET /openapi/{documentName}.json"),
        (Everyone, "GET,POST , GET,POST /now, GET,POST /why, GET,POST /outlook, GET,POST /bench, GET,POST /history, GET,POST /import, GET /export, GET /template.xlsx"),
        (Everyone, "* /_blazor, * /_blazor/negotiate, * /_blazor/disconnect, * /_blazor/initializers, GET /_framework/opaque-redirect"),
        ("lab one-lab planner auditor admin here", "GET ~/commands, GET ~/cancellations"),
        ("lab one-lab planner admin here", "POST ~/reports"),
        ("planner auditor admin here elsewhere", "GET /api/v1/portfolios"),
        ("planner auditor admin here", "GET ~, GET ~/definition, GET ~/events, GET ~/forecast, POST ~/what-if"),
        ("planner admin here", "PUT ~, POST ~/preview, POST ~/hold, POST ~/drop, POST ~/resume, POST ~/pin, POST ~/unpin, POST ~/abort, POST ~/withdraw"),
        ("planner admin here", "POST ~/correct, POST ~/accept, POST ~/reject, POST ~/replan, POST ~/pause, POST ~/archive"),
        ("auditor admin", "* /metrics, GET /api/v1/parked"),
        ("admin", "POST /api/v1/parked/retry, POST /api/v1/parked/{id}/retry, DELETE /api/v1/parked/{id}"),
    ];

    [Fact]
    public async Task Every_route_lets_in_exactly_whom_its_rule_says()
    {
        Dictionary<string, string> keys = new()
        {
            ["lab"] = AddKey("lab", "lab"),
            ["one-lab"] = AddKey("one-lab", "lab", labs: ["Lab 1"]),
            ["planner"] = AddKey("planner", "planner"),
            ["auditor"] = AddKey("auditor", "auditor"),
            ["admin"] = Admin,
            ["here"] = AddKey("here", "admin", ["discovery"]),
            ["elsewhere"] = AddKey("elsewhere", "admin", ["other"]),
        };
        await StartAsync();
        Dictionary<string, string> allowed = Expected
            .SelectMany(row => row.Routes.Split(", ").Select(route => (route.Replace("~", "/api/v1/portfolios/{id}"), row.Allowed))).ToDictionary();
        string[] routes = [.. Daemon.Services.GetRequiredService<EndpointDataSource>().Endpoints.Select(endpoint => RouteRules.NameOf((RouteEndpoint)endpoint))];

        Assert.True(routes.Except(allowed.Keys).ToList() is [], $"Give each of these a rule in RouteRules, a line here and one in docs/access.md: {string.Join(", ", routes.Except(allowed.Keys))}");
        Assert.Equal(allowed.Keys.Order(), routes.Order());
        foreach (string route in routes)
        {
            string method = route is "* /_blazor/negotiate" or "* /_blazor/disconnect" ? "POST" : route.Split(' ', ',')[0].Replace("*", "GET"), path = route.Split(' ')[1].Replace("{id}", "discovery").Replace("{documentName}", "v1");
            foreach (string? stranger in new[] { null, ApiKey.NewSecret() })
            {
                Assert.Equal((route, allowed[route] == Anyone ? OK : Unauthorized), (route, (await SendAsync(stranger, method, path)).Status));
            }

            foreach ((string name, string key) in keys)
            {
                Answer answer = await SendAsync(key, method, path);
                if (allowed[route] == Anyone || allowed[route].Split(' ').Contains(name))
                {
                    Assert.True(answer.Status is OK or BadRequest or NotFound or Conflict, $"{name} on {route}: {answer}");
                }
                else
                {
                    Assert.StartsWith($"key:{name} ", answer.Expect(Forbidden).Text("detail"));
                }
            }
        }
    }

    [Fact]
    public async Task A_route_with_no_rule_is_refused_even_to_an_admin()
    {
        WebApplication app = Scheduler.Hosting.Daemon.Build(Settings);
        app.MapGet("/forgotten", () => "secret");
        await app.StartAsync(Cancel);
        Daemon = new HostedDaemon(app);

        (await GetAsync(null, "/forgotten")).Expect(Unauthorized);
        Assert.Contains("no access rule", (await GetAsync(Admin, "/forgotten")).Expect(Forbidden).Text("detail"));
        (await GetAsync(null, "/nowhere")).Expect(Unauthorized);
        (await GetAsync(Admin, "/nowhere")).Expect(NotFound);
        (await SendAsync(Admin, "DELETE", Discovery)).Expect(MethodNotAllowed);
    }

    [Fact]
    public async Task The_key_is_the_actor_whatever_name_is_claimed()
    {
        string planner = AddKey("planning", "planner"), lab = AddKey("lims", "lab");
        await StartAsync();
        JsonNode[] commands = await DefineAsync();

        (await SendAsync(planner, "POST", Discovery + "/hold", new { project = "P1", reason = "Review", by = "key:root" })).Expect(OK);
        (await SendAsync(lab, "POST", Discovery + "/reports?by=root", Samples.Completion(commands[0]))).Expect(OK);
        (await SendAsync(planner, "PUT", "/api/v1/portfolios/other?by=root", Samples.Portfolio())).Expect(Created);

        JsonNode[] events = [.. await ListAsync(Admin, Discovery + "/events"), .. await ListAsync(Admin, "/api/v1/portfolios/other/events")];
        Assert.Equal(["key:root", "key:planning", "key:lims", "key:planning"], events.Select(e => e.Text("actor")).Where(actor => actor != "daemon"));
    }

    [Fact]
    public async Task A_stranger_is_refused_without_the_body_being_asked_for()
    {
        await StartAsync();
        using var client = new TcpClient("127.0.0.1", new Uri(Daemon.Url).Port);

        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"PUT {Discovery} HTTP/1.1\r\nHost: scheduler.invalid\r\nExpect: 100-continue\r\nContent-Length: 30000000\r\n\r\n"), Cancel);

        List<string?> head = [];
        using var reader = new StreamReader(client.GetStream());
        while (head is not [.., "" or null])
        {
            head.Add(await reader.ReadLineAsync(Cancel));
        }

        Assert.Equal("HTTP/1.1 401 Unauthorized", head[0]);
        Assert.Contains("WWW-Authenticate: Bearer", head);
    }
}

using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Access;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Access;

public sealed class RouteRulesTests : AccessTest
{
    private const string Anyone = "anyone";
    private const string Everyone = "lab one-lab planner auditor admin here elsewhere";

    // Who may use each route, by the names of their keys. "~" stands for a portfolio's path.
    private static readonly (string Allowed, string Routes)[] Expected =
    [
        (Anyone, "* /health/live, * /health/ready"),
        (Anyone, "GET,POST /sign-in, POST /sign-in/key, GET /sign-in/provider, POST /sign-out"),
        (Everyone, "GET /openapi/{documentName}.json"),
        (Everyone, "GET,POST , GET,POST /now, GET,POST /why, GET,POST /outlook, GET,POST /bench, GET,POST /history"),
        (Everyone, "GET,POST /import, GET /export, GET /template.xlsx, GET /_framework/opaque-redirect"),
        (Everyone, "* /_blazor, * /_blazor/negotiate, * /_blazor/disconnect, * /_blazor/initializers"),
        ("lab one-lab planner auditor admin here", "GET ~/commands, GET ~/cancellations"),
        ("lab one-lab planner admin here", "POST ~/reports"),
        ("planner auditor admin here elsewhere", "GET /api/v1/portfolios"),
        ("planner auditor admin here", "GET ~, GET ~/definition, GET ~/events, GET ~/forecast, POST ~/what-if"),
        ("planner admin here", "PUT ~, POST ~/preview, POST ~/hold, POST ~/drop, POST ~/resume, POST ~/pin"),
        ("planner admin here", "POST ~/unpin, POST ~/abort, POST ~/withdraw, POST ~/correct, POST ~/accept"),
        ("planner admin here", "POST ~/reject, POST ~/replan, POST ~/pause, POST ~/archive"),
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
        Dictionary<string, string> allowed = AllowedByRoute();
        IEnumerable<Endpoint> endpoints = Daemon.Services.GetRequiredService<EndpointDataSource>().Endpoints;
        string[] routes = [.. endpoints.Cast<RouteEndpoint>().Select(RouteRules.NameOf)];

        string unlisted = string.Join(", ", routes.Except(allowed.Keys));
        Assert.True(unlisted is "", $"Add these to RouteRules, to this test and to docs/access.md: {unlisted}");
        Assert.Equal(allowed.Keys.Order(), routes.Order());
        foreach (string route in routes)
        {
            (string method, string path) = RequestFor(route);
            foreach (string? stranger in new[] { null, ApiKey.NewSecret() })
            {
                Answer answer = await SendAsync(stranger, method, path);
                Assert.Equal((route, allowed[route] == Anyone ? OK : Unauthorized), (route, answer.Status));
            }

            foreach ((string name, string key) in keys)
            {
                Answer answer = await SendAsync(key, method, path);
                if (allowed[route] == Anyone || allowed[route].Split(' ').Contains(name))
                {
                    bool wasLetIn = answer.Status is OK or BadRequest or NotFound or Conflict;
                    Assert.True(wasLetIn, $"{name} on {route}: {answer}");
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
        string planner = AddKey("planning", "planner");
        string lab = AddKey("lims", "lab");
        await StartAsync();
        JsonNode[] commands = await DefineAsync();
        object hold = new { project = "P1", reason = "Review", by = "key:root" };

        (await SendAsync(planner, "POST", Discovery + "/hold", hold)).Expect(OK);
        (await SendAsync(lab, "POST", Discovery + "/reports?by=root", Samples.Completion(commands[0]))).Expect(OK);
        (await SendAsync(planner, "PUT", "/api/v1/portfolios/other?by=root", Samples.Portfolio())).Expect(Created);

        JsonNode[] events =
        [
            .. await ListAsync(Admin, Discovery + "/events"),
            .. await ListAsync(Admin, "/api/v1/portfolios/other/events"),
        ];
        Assert.Equal(
            ["key:root", "key:planning", "key:lims", "key:planning"],
            events.Select(e => e.Text("actor")).Where(actor => actor != "daemon"));
    }

    [Fact]
    public async Task A_stranger_is_refused_without_the_body_being_asked_for()
    {
        await StartAsync();
        using var client = new TcpClient("127.0.0.1", new Uri(Daemon.Url).Port);
        string request = $"PUT {Discovery} HTTP/1.1\r\nHost: scheduler.invalid\r\n"
            + "Expect: 100-continue\r\nContent-Length: 30000000\r\n\r\n";

        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(request), Cancel);

        List<string> headers = [];
        using var reader = new StreamReader(client.GetStream());
        while (await reader.ReadLineAsync(Cancel) is { Length: > 0 } line)
        {
            headers.Add(line);
        }

        Assert.Equal("HTTP/1.1 401 Unauthorized", headers[0]);
        Assert.Contains("WWW-Authenticate: Bearer", headers);
    }

    private static Dictionary<string, string> AllowedByRoute() => Expected
        .SelectMany(row => row.Routes.Split(", ").Select(route => (Route: route, row.Allowed)))
        .ToDictionary(rule => rule.Route.Replace("~", "/api/v1/portfolios/{id}"), rule => rule.Allowed);

    private static (string Method, string Path) RequestFor(string route)
    {
        bool needsPost = route is "* /_blazor/negotiate" or "* /_blazor/disconnect";
        string method = needsPost ? "POST" : route.Split(' ', ',')[0].Replace("*", "GET");
        return (method, route.Split(' ')[1].Replace("{id}", "discovery").Replace("{documentName}", "v1"));
    }
}

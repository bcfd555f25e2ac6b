using System.Collections.Frozen;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Access;

/// <summary>The permission that each route needs. A route that is not here is refused to every key and token.</summary>
internal static class RouteRules
{
    private const string Portfolio = "/api/v1/portfolios/{id}";

    private static readonly string[] SignIn =
        ["GET,POST /sign-in", "POST /sign-in/key", "GET /sign-in/provider", "POST /sign-out"];

    private static readonly string[] Open = ["* /health/live", "* /health/ready", .. SignIn];

    /// <summary>Opening a page shows nothing yet. Each query, command and download checks its own permission.</summary>
    private static readonly string[] Dashboard =
    [
        "GET,POST ", "GET,POST /now", "GET,POST /why", "GET,POST /outlook", "GET,POST /bench", "GET,POST /history",
        "GET,POST /import", "GET /export", "GET /template.xlsx",
        "* /_blazor", "* /_blazor/negotiate", "* /_blazor/disconnect", "* /_blazor/initializers",
        "GET /_framework/opaque-redirect",
    ];

    private static readonly Dictionary<string, Permission> Api = new()
    {
        ["GET /openapi/{documentName}.json"] = Permission.ReadRoutes,
        [$"GET {Portfolio}/commands"] = Permission.SeeCommands,
        [$"GET {Portfolio}/cancellations"] = Permission.SeeCommands,
        [$"POST {Portfolio}/reports"] = Permission.Report,
        ["GET /api/v1/portfolios"] = Permission.Read,
        [$"GET {Portfolio}"] = Permission.Read,
        [$"GET {Portfolio}/definition"] = Permission.Read,
        [$"GET {Portfolio}/events"] = Permission.Read,
        [$"GET {Portfolio}/forecast"] = Permission.Read,
        [$"POST {Portfolio}/what-if"] = Permission.Read,
        [$"PUT {Portfolio}"] = Permission.Change,
        [$"POST {Portfolio}/preview"] = Permission.Change,
        ["* /metrics"] = Permission.Monitor,
        ["GET /api/v1/parked"] = Permission.Monitor,
        ["POST /api/v1/parked/retry"] = Permission.Repair,
        ["POST /api/v1/parked/{id}/retry"] = Permission.Repair,
        ["DELETE /api/v1/parked/{id}"] = Permission.Repair,
    };

    private static readonly FrozenDictionary<string, Permission> All = Api
        .Concat(ActionKind.All.Select(kind => KeyValuePair.Create($"POST {Portfolio}/{kind.Name}", Permission.Change)))
        .Concat(Dashboard.Select(route => KeyValuePair.Create(route, Permission.OpenDashboard)))
        .ToFrozenDictionary();

    /// <summary>The methods, or * for any, and the pattern.</summary>
    public static string NameOf(RouteEndpoint route)
    {
        IReadOnlyList<string> methods = route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["*"];
        return $"{string.Join(',', methods)} {route.RoutePattern.RawText?.TrimEnd('/')}";
    }

    public static bool IsOpen(Endpoint? endpoint) => IsAmong(Open, endpoint);

    public static bool IsSignIn(Endpoint? endpoint) => IsAmong(SignIn, endpoint);

    /// <summary>Only these take a sign-in's cookie, so no web page can borrow it for the API.</summary>
    public static bool IsForBrowsers(Endpoint? endpoint) => IsSignIn(endpoint) || IsAmong(Dashboard, endpoint);

    public static Permission? PermissionFor(RouteEndpoint route) => All.GetValueOrDefault(NameOf(route));

    public static bool NamesPortfolio(RouteEndpoint route) =>
        route.RoutePattern.RawText?.StartsWith(Portfolio, StringComparison.Ordinal) is true;

    private static bool IsAmong(string[] routes, Endpoint? endpoint) =>
        endpoint is RouteEndpoint route && routes.Contains(NameOf(route));
}

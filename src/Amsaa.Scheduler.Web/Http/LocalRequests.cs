using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>
/// Listening on loopback does not keep out a web page that is open on this machine. Its requests name its own origin, or,
/// if it has pointed its own name at loopback, its own host.
/// </summary>
internal static class LocalRequests
{
    public static void RequireOn(WebApplication app) => app.Use((context, next) => FaultIn(context.Request) is { } fault
        ? ProblemResponses.Of(StatusCodes.Status403Forbidden, $"The daemon has no authentication, so {fault}").ExecuteAsync(context)
        : next(context));

    private static string? FaultIn(HttpRequest request)
    {
        string host = request.Headers.Host.ToString(), origin = request.Headers.Origin.ToString();
        if (host.Length > 0 && !LoopbackGuard.IsHost(new HostString(host).Host))
        {
            return $"it does not answer to the host {UserText.Quote(host)}. Address it as 127.0.0.1, [::1] or localhost.";
        }

        return origin.Length == 0 || origin.Equals($"{request.Scheme}://{host}", StringComparison.OrdinalIgnoreCase)
            ? null
            : $"it takes no requests from a web page at {UserText.Quote(origin)}.";
    }
}

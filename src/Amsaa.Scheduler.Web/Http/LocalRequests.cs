using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>
/// Listening on loopback does not keep out a web page that is open on this machine. Its requests give it away by their
/// Origin header, or by their Host header if it has pointed its own name at loopback.
/// </summary>
internal static class LocalRequests
{
    public static void RequireOn(WebApplication app) => app.Use((context, next) =>
    {
        if (FaultIn(context.Request) is not { } fault)
        {
            return next(context);
        }

        string detail = $"The daemon has no authentication, so {fault}";
        return ProblemResponses.Of(StatusCodes.Status403Forbidden, detail).ExecuteAsync(context);
    });

    private static string? FaultIn(HttpRequest request)
    {
        string host = request.Headers.Host.ToString();
        string origin = request.Headers.Origin.ToString();
        if (host.Length > 0 && !LoopbackGuard.IsHost(new HostString(host).Host))
        {
            return $"it does not answer to the host {UserText.Quote(host)}. "
                + "Address it as 127.0.0.1, [::1] or localhost.";
        }

        return origin.Length == 0 || origin.Equals($"{request.Scheme}://{host}", StringComparison.OrdinalIgnoreCase)
            ? null
            : $"it takes no requests from a web page at {UserText.Quote(origin)}.";
    }
}

using System.Globalization;
using System.Net;
using System.Threading.RateLimiting;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.RateLimiting;

namespace Amsaa.Scheduler.Web.Access;

/// <summary>
/// Counts requests by caller, and by address only for those with no good credential. So behind a proxy, where all
/// share an address, one client's stale key cannot lock out the rest.
/// </summary>
internal sealed class RateLimits(AccessSettings access)
{
    private const int BurstSeconds = 5;

    public static void AddTo(IServiceCollection services, AccessSettings access) => services.AddRateLimiter(limiter =>
    {
        limiter.OnRejected = RefuseAsync;
        limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(new RateLimits(access).PartitionOf);
    });

    private RateLimitPartition<string> PartitionOf(HttpContext context)
    {
        IPAddress? address = context.Connection.RemoteIpAddress;
        if (RouteRules.IsSignIn(context.GetEndpoint()))
        {
            return HttpMethods.IsPost(context.Request.Method)
                ? FailureLimit($"sign-ins {address}")
                : RequestLimit($"address {address}");
        }

        if (RouteRules.IsOpen(context.GetEndpoint()))
        {
            return RateLimitPartition.GetNoLimiter("open");
        }

        return RequestCredentials.IdentityOf(context) switch
        {
            Identity.Known known => RequestLimit($"caller {known.Caller.Actor}"),
            Identity.Refused => FailureLimit($"failures {address}"),
            _ => RequestLimit($"address {address}"),
        };
    }

    private RateLimitPartition<string> RequestLimit(string key) =>
        RateLimitPartition.GetTokenBucketLimiter(key, _ => new TokenBucketRateLimiterOptions
        {
            TokensPerPeriod = access.RequestsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            TokenLimit = int.CreateSaturating((long)access.RequestsPerSecond * BurstSeconds),
        });

    private RateLimitPartition<string> FailureLimit(string key) =>
        RateLimitPartition.GetFixedWindowLimiter(key, _ => new FixedWindowRateLimiterOptions
        {
            PermitLimit = access.FailuresPerMinute,
            Window = TimeSpan.FromMinutes(1),
        });

    private static async ValueTask RefuseAsync(OnRejectedContext rejected, CancellationToken aborted)
    {
        HttpContext context = rejected.HttpContext;
        bool hasWait = rejected.Lease.TryGetMetadata(MetadataName.RetryAfter, out TimeSpan wait);
        double seconds = hasWait ? Math.Max(1, Math.Ceiling(wait.TotalSeconds)) : 1;
        string reason = RequestCredentials.IdentityOf(context) is Identity.Refused(string why)
            ? $"{why} Too many bad credentials have come from this address."
            : "There have been too many requests.";

        context.Response.Headers.RetryAfter = seconds.ToString(CultureInfo.InvariantCulture);
        await ProblemResponses.Of(StatusCodes.Status429TooManyRequests, $"{reason} Try again in {seconds} s.")
            .ExecuteAsync(context);
    }
}

using System.Globalization;
using System.Threading.RateLimiting;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.RateLimiting;

namespace Amsaa.Scheduler.Web.Access;

/// <summary>
/// Counts by caller, and by address only for those who prove nothing. So behind a proxy, where all share an address, one
/// client's stale key cannot lock out the rest.
/// </summary>
internal static class RateLimits
{
    private const int BurstSeconds = 5;

    public static void AddTo(IServiceCollection services, AccessSettings access) => services.AddRateLimiter(limiter =>
    {
        TokenBucketRateLimiterOptions Requests(string _) => new()
        {
            TokensPerPeriod = access.RequestsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            TokenLimit = int.CreateSaturating((long)access.RequestsPerSecond * BurstSeconds),
        };

        FixedWindowRateLimiterOptions Failures(string _) => new() { PermitLimit = access.FailuresPerMinute, Window = TimeSpan.FromMinutes(1) };

        limiter.OnRejected = RefuseAsync;
        limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context => RequestCredentials.IdentityOf(context) switch
        {
            _ when RouteRules.IsSignIn(context.GetEndpoint()) => HttpMethods.IsPost(context.Request.Method)
                ? RateLimitPartition.GetFixedWindowLimiter($"sign-ins {context.Connection.RemoteIpAddress}", Failures)
                : RateLimitPartition.GetTokenBucketLimiter($"address {context.Connection.RemoteIpAddress}", Requests),
            _ when RouteRules.IsOpen(context.GetEndpoint()) => RateLimitPartition.GetNoLimiter("open"),
            Identity.Known known => RateLimitPartition.GetTokenBucketLimiter($"caller {known.Caller.Actor}", Requests),
            Identity.Refused => RateLimitPartition.GetFixedWindowLimiter($"failures {context.Connection.RemoteIpAddress}", Failures),
            _ => RateLimitPartition.GetTokenBucketLimiter($"address {context.Connection.RemoteIpAddress}", Requests),
        });
    });

    private static async ValueTask RefuseAsync(OnRejectedContext rejected, CancellationToken aborted)
    {
        double seconds = Math.Max(1, rejected.Lease.TryGetMetadata(MetadataName.RetryAfter, out TimeSpan wait) ? Math.Ceiling(wait.TotalSeconds) : 1);
        rejected.HttpContext.Response.Headers.RetryAfter = seconds.ToString(CultureInfo.InvariantCulture);
        string reason = RequestCredentials.IdentityOf(rejected.HttpContext) is Identity.Refused(string why) ? $"{why} Too many bad credentials have come from this address." : "There have been too many requests.";
        await ProblemResponses.Of(StatusCodes.Status429TooManyRequests, $"{reason} Try again in {seconds} s.").ExecuteAsync(rejected.HttpContext);
    }
}

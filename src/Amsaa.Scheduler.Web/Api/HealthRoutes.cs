using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Storage;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>Live means that the process answers. Ready means that a report sent now would be stored.</summary>
public static class HealthRoutes
{
    public static void AddTo(IServiceCollection services) => services.AddHealthChecks()
        .AddCheck<StoreCheck>("store", tags: [Readiness.Tag])
        .AddCheck<LogsCheck>("logs", tags: [Readiness.Tag]);

    public static void MapTo(WebApplication app)
    {
        app.MapHealthChecks("/health/live", Running(_ => false));
        app.MapHealthChecks("/health/ready", Running(check => check.Tags.Contains(Readiness.Tag)));
    }

    private static HealthCheckOptions Running(Func<HealthCheckRegistration, bool> checks) =>
        new() { Predicate = checks, ResponseWriter = WriteAsync };

    private static Task WriteAsync(HttpContext context, HealthReport report)
    {
        var checks = report.Entries.ToDictionary(check => check.Key, check => check.Value.Description ?? "ok");
        IResult answer = report.Status == HealthStatus.Unhealthy
            ? TypedResults.Problem(
                "The daemon is not ready.",
                statusCode: StatusCodes.Status503ServiceUnavailable,
                extensions: [new("checks", checks)])
            : TypedResults.Ok(new { report.Status, checks });
        return answer.ExecuteAsync(context);
    }

    internal sealed class StoreCheck(IEventStore store) : IHealthCheck
    {
        // The framework reports an exception as unhealthy, with its message.
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context, CancellationToken cancellationToken)
        {
            await store.ProbeAsync(cancellationToken);
            return HealthCheckResult.Healthy();
        }
    }

    /// <summary>A damaged log leaves the daemon ready, because the other portfolios go on.</summary>
    internal sealed class LogsCheck(DamagedLogs damaged) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken)
        {
            HealthCheckResult result = damaged.Reasons is [_, ..] reasons
                ? HealthCheckResult.Degraded(string.Join(' ', reasons))
                : HealthCheckResult.Healthy();
            return Task.FromResult(result);
        }
    }
}

using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Amsaa.Scheduler.Web.Access;

/// <summary>Anyone may ask whether the daemon is ready, but the reasons name portfolios, files and servers.</summary>
internal sealed class RedactedHealthCheck(IHealthCheck check, IHttpContextAccessor requests) : IHealthCheck
{
    private const string Redacted = "Not well. The reason is in the log, and is shown to an auditor or an admin.";

    public static void WrapAll(IServiceCollection services) =>
        services.AddHttpContextAccessor().PostConfigure<HealthCheckServiceOptions>(health =>
        {
            foreach (HealthCheckRegistration registration in health.Registrations)
            {
                Func<IServiceProvider, IHealthCheck> create = registration.Factory;
                registration.Factory = provider =>
                    new RedactedHealthCheck(create(provider), provider.GetRequiredService<IHttpContextAccessor>());
            }
        });

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken)
    {
        if (requests.HttpContext is not { } request || MaySeeReasons(request))
        {
            return await check.CheckHealthAsync(context, cancellationToken);
        }

        HealthStatus status;
        try
        {
            status = (await check.CheckHealthAsync(context, cancellationToken)).Status;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            status = context.Registration.FailureStatus;
        }

        return new HealthCheckResult(status, status == HealthStatus.Healthy ? null : Redacted);
    }

    private static bool MaySeeReasons(HttpContext request) =>
        RequestCredentials.IdentityOf(request) is Identity.Known(Caller caller) && Permission.Monitor.IsHeldBy(caller);
}

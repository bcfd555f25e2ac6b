using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Access.Oidc;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace Amsaa.Scheduler.Web.Access;

/// <summary>Puts authentication, the limits on rate and the rules in front of every route.</summary>
public static class AccessSetup
{
    /// <summary>Below the warning level these log query strings and malformed headers, which may hold a key.</summary>
    private static readonly string[] QuotingLoggers =
        ["Microsoft.AspNetCore.Hosting.Diagnostics", "Microsoft.AspNetCore.Server.Kestrel.BadRequests"];

    public static void AddTo(IServiceCollection services, AccessSettings access)
    {
        services.AddSingleton(access).AddSingleton<AccessMiddleware>().AddSingleton<SignIns>();
        RateLimits.AddTo(services, access);
        PfxChain.AddTo(services);
        services.PostConfigure<LoggerFilterOptions>(SilenceQuotingLoggers);
        if (access.KeysPath is { } path)
        {
            services.AddSingleton(new KeyFile(path)).AddSingleton<KeyRing>();
            services.AddHealthChecks().AddCheck<KeyRing>("keys", tags: [Readiness.Tag]);
        }

        if (access.Oidc is { } oidc)
        {
            Tokens.AddTo(services, oidc);
            ProviderSignIn.AddTo(services, oidc);
        }

        if (access.Authenticates)
        {
            RedactedHealthCheck.WrapAll(services);
        }
        else
        {
            services.Configure<SocketTransportOptions>(
                sockets => sockets.CreateBoundListenSocket = LoopbackGuard.Bind);
        }
    }

    public static void UseOn(WebApplication app, AccessSettings access)
    {
        if (!access.Authenticates)
        {
            LocalRequests.RequireOn(app);
        }

        AccessMiddleware middleware = app.Services.GetRequiredService<AccessMiddleware>();
        app.Use(middleware.IdentifyAsync).UseRateLimiter().Use(middleware.AdmitAsync);
    }

    // A rule for one logging provider beats any general rule, so each provider that has rules needs its own.
    private static void SilenceQuotingLoggers(LoggerFilterOptions filters)
    {
        string?[] providers = [.. filters.Rules.Select(rule => rule.ProviderName).Append(null).Distinct()];
        foreach (string? provider in providers)
        {
            foreach (string category in QuotingLoggers)
            {
                filters.Rules.Add(new LoggerFilterRule(provider, category, LogLevel.Warning, null));
            }
        }
    }
}

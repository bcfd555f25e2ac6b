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
    /// <summary>Below a warning these quote query strings and malformed headers, where a careless client puts its key.</summary>
    private static readonly string[] QuotingLoggers = ["Microsoft.AspNetCore.Hosting.Diagnostics", "Microsoft.AspNetCore.Server.Kestrel.BadRequests"];

    public static void AddTo(IServiceCollection services, AccessSettings access)
    {
        services.AddSingleton(access).AddSingleton<AccessMiddleware>().AddSingleton<SignIns>();
        RateLimits.AddTo(services, access);
        PfxChain.AddTo(services);
        services.PostConfigure<LoggerFilterOptions>(Hush);
        if (access.KeysPath is { } path)
        {
            services.AddSingleton(new KeyFile(path)).AddSingleton<KeyRing>().AddHealthChecks().AddCheck<KeyRing>("keys", tags: [Readiness.Tag]);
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
            services.Configure<SocketTransportOptions>(sockets => sockets.CreateBoundListenSocket = LoopbackGuard.Bind);
        }
    }

    public static void UseOn(WebApplication app, AccessSettings access)
    {
        if (!access.Authenticates)
        {
            LocalRequests.RequireOn(app);
        }

        AccessMiddleware gate = app.Services.GetRequiredService<AccessMiddleware>();
        app.Use(gate.IdentifyAsync).UseRateLimiter().Use(gate.AdmitAsync);
    }

    // A rule for one provider beats any general rule, so each provider that has rules needs its own.
    private static void Hush(LoggerFilterOptions filters)
    {
        foreach (string? provider in filters.Rules.Select(rule => rule.ProviderName).Append(null).Distinct().ToList())
        {
            Array.ForEach(QuotingLoggers, category => filters.Rules.Add(new LoggerFilterRule(provider, category, LogLevel.Warning, null)));
        }
    }
}

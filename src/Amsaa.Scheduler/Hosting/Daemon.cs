using Amsaa.Planning;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Messaging;
using Amsaa.Scheduler.Web.Access;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Api;
using Amsaa.Scheduler.Web.Dashboard;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Hosting;

/// <summary>Puts the daemon together.</summary>
public static class Daemon
{
    /// <param name="replace">Lets a test put its own parts in.</param>
    public static WebApplication Build(DaemonSettings settings, Action<IServiceCollection>? replace = null)
    {
        Planners.WarmUp(settings.Planner);

        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(Daemon).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.Configuration.AddInMemoryCollection(TelemetrySetup.Defaults);
        builder.Configuration.AddInMemoryCollection(settings.Framework.AsEnumerable());
        builder.Services.AddSingleton(settings.Clock).AddSingleton(_ => settings.Store.Open());
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(20));

        // Services stop in the reverse of this order: what brings work in stops before what does it.
        TelemetrySetup.AddTo(builder, settings.LogToConsole);
        if (settings.Heads is { } heads)
        {
            builder.Services.AddSingleton(heads).AddHostedService<HeadPublisher>();
        }

        if (settings.FastForward is { } fastForward)
        {
            builder.Services.AddSingleton(fastForward);
        }

        builder.Services.AddSingleton(new DeciderSettings(settings.Planner, settings.Deadline));
        AddWorkers(builder.Services);
        Timers.AddTo(builder.Services, settings.Clock);
        if (settings.Broker is { } broker)
        {
            BrokerSetup.AddTo(builder.Services, broker);
        }

        AddApi(builder, settings);
        DashboardSetup.AddTo(builder);
        replace?.Invoke(builder.Services);

        WebApplication app = builder.Build();
        app.Lifetime.ApplicationStarted.Register(() => app.Services.GetRequiredService<StateGauges>().Publish());
        app.Lifetime.ApplicationStarted.Register(() => app.Services.GetRequiredService<HealthGauges>().Publish());
        ProblemResponses.UseOn(app);
        DashboardSetup.UseFilesOn(app);
        AccessSetup.UseOn(app, settings.Access);
        PortfolioRoutes.MapTo(app);
        ParkedRoutes.MapTo(app);
        HealthRoutes.MapTo(app);
        app.MapPrometheusScrapingEndpoint();
        app.MapOpenApi();
        SignInRoutes.MapTo(app);
        DashboardSetup.MapTo(app);
        return app;
    }

    private static void AddWorkers(IServiceCollection services) => services
        .AddSingleton<DamagedLogs>()
        .AddSingleton<OutageLog>()
        .AddSingleton<Journal>()
        .AddSingleton<DefinitionHandler>()
        .AddSingleton<ReportHandler>()
        .AddSingleton<ActionHandler>()
        .AddSingleton<IPlannerPool, PlannerPool>()
        .AddSingleton<Forecaster>()
        .AddSingleton<Dispatcher>()
        .AddSingleton<Decider>()
        .AddSingleton<Sweep>()
        .AddSingleton<StateGauges>()
        .AddSingleton<HealthGauges>()
        .AddHostedService(provider => provider.GetRequiredService<Dispatcher>())
        .AddHostedService(provider => provider.GetRequiredService<Decider>())
        .AddHostedService<StoreSubscriber>();

    private static void AddApi(WebApplicationBuilder builder, DaemonSettings settings)
    {
        builder.WebHost
            .UseKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;

                // A revision's reason is in its address, at up to nine bytes a character.
                kestrel.Limits.MaxRequestLineSize = 48 << 10;

                // Each route stops reading at its own limit, and says what the limit is.
                kestrel.Limits.MaxRequestBodySize = null;
                kestrel.Configure(builder.Configuration.GetSection("Kestrel"));
            })
            .UseUrls(settings.Urls);
        builder.Services.AddRouting()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json => WireJson.Configure(json.SerializerOptions))
            .AddOpenApi(OpenApiSetup.Configure);
        HealthRoutes.AddTo(builder.Services);
        AccessSetup.AddTo(builder.Services, settings.Access);
    }
}

using Amsaa.Scheduler.Core.Telemetry;
using Microsoft.Extensions.Logging.Console;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Amsaa.Scheduler.Hosting;

/// <summary>Logs, traces and metrics. They are pushed only to a collector that the operator has named.</summary>
internal static class TelemetrySetup
{
    public const string CollectorSetting = "OTEL_EXPORTER_OTLP_ENDPOINT";

    /// <summary>Beneath every other source of settings, so that an operator can change them.</summary>
    public static readonly Dictionary<string, string?> Defaults = new()
    {
        ["OTEL_SERVICE_NAME"] = "amsaa-scheduler",
        ["Logging:LogLevel:Default"] = "Information",
        ["Logging:LogLevel:Microsoft"] = "Warning",
        ["Logging:LogLevel:Quartz"] = "Warning",

        // These repeat what the daemon says itself, every few seconds and with a stack trace.
        ["Logging:LogLevel:MassTransit"] = "Critical",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",
        ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",

        // After a restart, it would log an error for each browser's old cookie, and then replace it.
        ["Logging:LogLevel:Microsoft.AspNetCore.Antiforgery"] = "None",
        ["Logging:Console:FormatterName"] = ConsoleFormatterNames.Simple,
        ["Logging:Console:FormatterOptions:SingleLine"] = "true",
        ["Logging:Console:FormatterOptions:UseUtcTimestamp"] = "true",
        ["Logging:Console:FormatterOptions:TimestampFormat"] = "yyyy-MM-dd'T'HH':'mm':'ss.fff'Z'",
    };

    public static bool HasCollector(IConfiguration settings) =>
        Uri.TryCreate(settings[CollectorSetting], UriKind.Absolute, out Uri? collector)
        && collector.Scheme is "http" or "https";

    public static void AddTo(WebApplicationBuilder builder, bool logToConsole)
    {
        builder.Logging.AddConfiguration(builder.Configuration.GetSection("Logging"));
        if (logToConsole)
        {
            builder.Logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

            // The plain format runs the time into the level, but JSON must not get the space.
            builder.Services.PostConfigure<SimpleConsoleFormatterOptions>(plain => plain.TimestampFormat += " ");
        }

        builder.Services.AddMetrics().AddSingleton<DaemonMetrics>();
        OpenTelemetryBuilder telemetry = builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics
                .AddMeter(DaemonMetrics.MeterName, "System.Runtime")
                .AddAspNetCoreInstrumentation()
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0))
            .WithTracing(traces => traces
                .AddSource(Traces.SourceName)
                .AddAspNetCoreInstrumentation(web => web.Filter = IsApiRequest));

        // With no valid address the exporter would try localhost on its own.
        if (HasCollector(builder.Configuration))
        {
            telemetry.UseOtlpExporter();
        }
    }

    private static bool IsApiRequest(HttpContext context) => context.Request.Path.StartsWithSegments("/api");
}

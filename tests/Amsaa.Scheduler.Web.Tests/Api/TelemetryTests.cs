using System.Collections.Concurrent;
using System.Text;
using Amsaa.Scheduler.Hosting;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class TelemetryTests : StoreTest
{
    [Fact]
    public async Task A_decision_continues_the_trace_of_its_report_and_both_are_counted()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        await portfolio.ReportAsync(Samples.Completion((await portfolio.StartAsync(Samples.Portfolio()))[0]));
        await portfolio.WaitForStatusAsync("running");

        string[] traces = [.. (await portfolio.EventsAsync()).Select(e => e.Text("trace").Split('-')[1])];
        string metrics = (await daemon.GetAsync("/metrics")).Body;

        Assert.Equal([traces[0], traces[0], traces[2], traces[2]], traces);
        Assert.NotEqual(traces[0], traces[2]);
        Assert.Matches("amsaa_reports_total{.*result=\"accepted\"", metrics);
        Assert.Matches("amsaa_decision_duration_seconds_count{.*planner=\"priority\"", metrics);
    }

    [Fact]
    public async Task Traces_metrics_and_logs_reach_a_collector_that_is_named()
    {
        var received = new ConcurrentBag<(string Path, string Body)>();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using WebApplication fakeCollector = builder.Build();
        fakeCollector.Run(async context =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
            received.Add((context.Request.Path, await body.ReadToEndAsync()));
        });
        await fakeCollector.StartAsync(TestContext.Current.CancellationToken);
        DaemonSettings settings = HostedDaemon.SettingsFor(StorePath) with
        {
            Framework = new ConfigurationBuilder().AddInMemoryCollection(
            [
                new("OTEL_EXPORTER_OTLP_ENDPOINT", fakeCollector.Urls.Single()),
                new("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
                new("OTEL_BSP_SCHEDULE_DELAY", "100"),
                new("OTEL_BLRP_SCHEDULE_DELAY", "100"),
                new("OTEL_METRIC_EXPORT_INTERVAL", "200"),
            ]).Build(),
        };
        bool HasReceived(string path, string text) =>
            received.Any(post => post.Path == path && post.Body.Contains(text));

        await using HostedDaemon daemon = await HostedDaemon.StartAsync(settings);
        await daemon.Portfolio("exported").StartAsync(Samples.Portfolio());

        await Eventually.HoldsAsync(
            () => Task.FromResult(
                HasReceived("/v1/traces", "decide")
                && HasReceived("/v1/metrics", "amsaa.decision.duration")
                && HasReceived("/v1/logs", "exported")),
            () => $"all three signals, after {string.Join(", ", received.Select(post => post.Path).Distinct())}");
        Assert.All(received, post => Assert.Contains("amsaa-scheduler", post.Body));
    }
}

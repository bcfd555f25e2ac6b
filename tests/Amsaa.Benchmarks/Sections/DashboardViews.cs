using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Benchmarks.Harness;
using Amsaa.Portfolios.Files;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

namespace Amsaa.Benchmarks.Sections;

/// <summary>
/// How long each view of the dashboard takes to open in Chromium, on a real daemon, part of the way through a
/// portfolio.
/// </summary>
internal static class DashboardViews
{
    private const string HasElement = "selector => document.querySelector(selector)";

    private static readonly View[] Views =
    [
        new("Portfolios", "", "tbody tr", "tbody tr"),
        new("Now", "now", ".gantt .running", ".gantt .likely"),
        new("Why", "why", "tbody tr", "tbody tr"),
        new("Outlook", "outlook", ".rz-line-series", ".rz-column-series"),
        new("Bench", "bench", ".benches a", ".benches a"),
        new("History", "history", "tbody tr", ".notice.good"),
        new("Import", "import", "input[type=file]", "input[type=file]"),
    ];

    public static void Run(Bench bench) => RunAsync(bench).GetAwaiter().GetResult();

    private static async Task RunAsync(Bench bench)
    {
        await using var chromium = new Chromium();
        List<Timing>[] small = await MeasureAsync(bench, chromium, new Generated(5, 2), reports: 3);
        List<Timing>[] large = await MeasureAsync(bench, chromium, new Generated(200, 40), reports: 200);
        Markdown.Header("View", "5 projects", "200 projects", "Ratio", "200, complete", "200, first after a start");
        foreach ((int number, View view) in Views.Index())
        {
            double few = WarmMedian(small[number], time => time.Opened);
            double many = WarmMedian(large[number], time => time.Opened);
            double complete = WarmMedian(large[number], time => time.Complete);
            double first = large[number][0].Opened;
            Markdown.Row(
                view.Name, $"{few:F2} s", $"{many:F2} s", $"{many / few:F1}", $"{complete:F2} s", $"{first:F2} s");
        }
    }

    /// <summary>Leaves out the first round, in which the daemon compiles the view's code.</summary>
    private static double WarmMedian(List<Timing> rounds, Func<Timing, double> seconds)
    {
        double[] sorted = [.. rounds.Skip(1).Select(seconds).Order()];
        return sorted[sorted.Length / 2];
    }

    /// <returns>For each view, its timing in each round.</returns>
    private static async Task<List<Timing>[]> MeasureAsync(Bench bench, Chromium chromium, Generated size, int reports)
    {
        using var folder = new ScratchFolder();
        string url = $"http://127.0.0.1:{Loopback.FreePort()}";
        await using ChildProcess daemon = AmsaaProcess.StartAsShipped(
            "serve", "--urls", url, "--store", $"sqlite:{folder.PathOf("amsaa.db")}", "--deadline", "125ms");
        await daemon.WaitForTextAsync("Listening on");
        var portfolio = new PortfolioClient(url, "bench");
        await portfolio.StartAsync(Encoding.UTF8.GetString(PortfolioWriter.Write(size.Draw(1))));
        for (int report = 0; report < reports; report++)
        {
            JsonNode[] commands = await portfolio.CommandsAsync();
            await portfolio.ReportAsync(Samples.Completion(commands[0]));
            await portfolio.WaitForStatusAsync("running");
        }

        List<Timing>[] times = [.. Views.Select(_ => new List<Timing>())];
        for (int round = 0; round <= bench.Runs(5); round++)
        {
            foreach ((int number, View view) in Views.Index())
            {
                // News throws away the daemon's forecast, and a new profile has an empty cache.
                await portfolio.ActAsync("replan", new { reason = "Benchmark" });
                await portfolio.WaitForStatusAsync("running");
                await using IBrowserContext profile = await chromium.NewProfileAsync();
                IPage page = await profile.NewPageAsync();
                var clock = Stopwatch.StartNew();
                await page.GotoAsync($"{url}/{view.Path}?portfolio=bench");
                await page.WaitForFunctionAsync(HasElement, view.Opened);
                double opened = clock.Elapsed.TotalSeconds;
                await page.WaitForFunctionAsync(HasElement, view.Complete);
                times[number].Add(new Timing(opened, clock.Elapsed.TotalSeconds));
            }
        }

        return times;
    }

    /// <param name="Opened">The selector of an element that shows that the view has opened.</param>
    /// <param name="Complete">The selector of the last thing that it works out.</param>
    private sealed record View(string Name, string Path, string Opened, string Complete);

    /// <summary>In seconds.</summary>
    private sealed record Timing(double Opened, double Complete);
}

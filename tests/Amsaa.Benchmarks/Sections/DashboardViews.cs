using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Benchmarks.Harness;
using Amsaa.Portfolios.Files;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

namespace Amsaa.Benchmarks.Sections;

/// <summary>How long each view of the dashboard takes to open in Chromium, on a real daemon, part of the way through a portfolio.</summary>
internal static class Opening
{
    // With what shows that it has opened, and what it goes on to work out.
    private static readonly (string Name, string Path, string Opened, string Complete)[] Views =
    [
        ("Portfolios", "", "tbody tr", "tbody tr"),
        ("Now", "now", ".gantt .running", ".gantt .likely"),
        ("Why", "why", "tbody tr", "tbody tr"),
        ("Outlook", "outlook", ".rz-line-series", ".rz-column-series"),
        ("Bench", "bench", ".benches a", ".benches a"),
        ("History", "history", "tbody tr", ".notice.good"),
        ("Import", "import", "input[type=file]", "input[type=file]"),
    ];

    public static void Run(Bench bench) => RunAsync(bench).GetAwaiter().GetResult();

    private static async Task RunAsync(Bench bench)
    {
        await using var chromium = new Chromium();
        (double Opened, double Complete)[][] small = await MeasureAsync(bench, chromium, new Generated(5, 2), reports: 3);
        (double Opened, double Complete)[][] large = await MeasureAsync(bench, chromium, new Generated(200, 40), reports: 200);
        Markdown.Header("View", "5 projects", "200 projects", "Ratio", "200, complete", "200, first after a start");
        foreach ((int number, (string name, _, _, _)) in Views.Index())
        {
            double few = Median(small[number][1..].Select(time => time.Opened)), many = Median(large[number][1..].Select(time => time.Opened));
            Markdown.Row(name, $"{few:F2} s", $"{many:F2} s", $"{many / few:F1}", $"{Median(large[number][1..].Select(time => time.Complete)):F2} s", $"{large[number][0].Opened:F2} s");
        }
    }

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(values.Count() / 2);

    private static async Task<(double Opened, double Complete)[][]> MeasureAsync(Bench bench, Chromium chromium, Generated size, int reports)
    {
        using var folder = new ScratchFolder();
        string url = $"http://127.0.0.1:{Loopback.FreePort()}";
        await using ChildProcess daemon = AmsaaProcess.StartAsShipped("serve", "--urls", url, "--store", $"sqlite:{folder.PathOf("amsaa.db")}", "--deadline", "125ms");
        await daemon.WaitForTextAsync("Listening on");
        var portfolio = new PortfolioClient(url, "bench");
        await portfolio.StartAsync(Encoding.UTF8.GetString(PortfolioWriter.Write(size.Draw(1))));
        for (int report = 0; report < reports; report++)
        {
            JsonNode[] commands = await portfolio.CommandsAsync();
            await portfolio.ReportAsync(Samples.Completion(commands[0]));
            await portfolio.WaitForStatusAsync("running");
        }

        List<(double, double)>[] times = [.. Views.Select(_ => new List<(double, double)>())];
        for (int round = 0; round <= bench.Runs(5); round++)
        {
            foreach ((int number, (_, string path, string opened, string complete)) in Views.Index())
            {
                // News throws away the daemon's forecast, and a new profile has an empty cache.
                await portfolio.ActAsync("replan", new { reason = "Benchmark" });
                await portfolio.WaitForStatusAsync("running");
                await using IBrowserContext profile = await chromium.NewProfileAsync();
                IPage page = await profile.NewPageAsync();
                var clock = Stopwatch.StartNew();
                await page.GotoAsync($"{url}/{path}?portfolio=bench");
                await page.WaitForFunctionAsync("mark => document.querySelector(mark)", opened);
                double first = clock.Elapsed.TotalSeconds;
                await page.WaitForFunctionAsync("mark => document.querySelector(mark)", complete);
                times[number].Add((first, clock.Elapsed.TotalSeconds));
            }
        }

        return [.. times.Select(view => view.ToArray())];
    }
}

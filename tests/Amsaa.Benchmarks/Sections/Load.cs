using Amsaa.Benchmarks.Harness;
using Amsaa.Benchmarks.Traffic;

namespace Amsaa.Benchmarks.Sections;

/// <summary>The whole daemon under a stream of reports. The labs and the broker share its cores.</summary>
internal static class Load
{
    private const int FullLoad = 500;

    public static void Run(Bench bench) => RunAsync(bench).GetAwaiter().GetResult();

    public static void RunForMemory(Bench bench) => RunForMemoryAsync(bench).GetAwaiter().GetResult();

    private static async Task RunAsync(Bench bench)
    {
        Markdown.Header(
            "Labs speak", "Portfolios", "Earlier reports in each", "Median ms at 250 a second", "p99",
            "Taken of 500 a second", "p99", "CPU ms a report", "Memory, MiB");
        foreach ((int portfolios, int history) in ((int, int)[])[(100, 0), (100, 20), (1000, 0)])
        {
            foreach (bool withBroker in (bool[])[false, true])
            {
                await using var daemon = new DaemonUnderLoad();
                await daemon.StartAsync(portfolios, history, withBroker, _ => Pipelines.LongestChain);
                await daemon.DriveAsync(FullLoad / 2, TimeSpan.FromSeconds(4));
                LoadResult half = await daemon.DriveAsync(FullLoad / 2, TimeSpan.FromSeconds(bench.Runs(20)));
                LoadResult full = await daemon.DriveAsync(FullLoad, TimeSpan.FromSeconds(bench.Runs(20)));
                Markdown.Row(
                    withBroker ? "RabbitMQ" : "HTTP",
                    $"{portfolios:N0}",
                    $"{history * Pipelines.LongestChain:N0}",
                    $"{half.Percentile(0.5):F1}",
                    $"{half.Percentile(0.99):F1}",
                    $"{full.ReportsPerSecond:F0}",
                    $"{full.Percentile(0.99):N0}",
                    $"{full.CpuMs:F2}",
                    daemon.ResidentBytes >> 20);
            }
        }
    }

    /// <summary>The first portfolios differ in length, so that they end and are replaced at a steady rate.</summary>
    private static async Task RunForMemoryAsync(Bench bench)
    {
        await using var daemon = new DaemonUnderLoad();
        await daemon.StartAsync(100, 0, withBroker: false, number => 1 + (number % Pipelines.LongestChain));
        Markdown.Header("Minute", "Reports a second", "Memory, MiB");
        for (int minute = 1; minute <= bench.Runs(10); minute++)
        {
            LoadResult measured = await daemon.DriveAsync(FullLoad, TimeSpan.FromMinutes(1));
            Markdown.Row(minute, $"{measured.ReportsPerSecond:F0}", daemon.ResidentBytes >> 20);
        }
    }
}

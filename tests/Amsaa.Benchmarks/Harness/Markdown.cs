using Amsaa.Planning.Comparing;
using Amsaa.Planning.Simulation;

namespace Amsaa.Benchmarks.Harness;

internal static class Markdown
{
    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params object?[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Line(string text) => Console.WriteLine($"\n{text}");

    /// <summary>A mean and its standard error as percentages of a whole, or as they are if the whole is 0.</summary>
    public static string Share(double mean, double error, double whole, int decimals = 2) => whole == 0
        ? $"{mean:F0} ± {error:F0}"
        : $"{Fixed(100 * mean / whole, decimals)}% ± {Fixed(100 * error / whole, decimals)}";

    public static string Regret(Verdict verdict, int decimals) =>
        Share(verdict.Regret.Mean, verdict.Regret.StandardError, verdict.Optimum, decimals);

    public static string Lateness(IEnumerable<ContenderRuns> entries)
    {
        SimulatedRun[] runs = [.. entries.SelectMany(entry => entry.Runs)];
        return $"{runs.Sum(run => run.DeadlineMisses)} of {runs.Sum(run => run.Decisions):N0}";
    }

    // Adding 0 turns the -0 that a tiny negative rounds to into 0.
    private static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0).ToString($"F{decimals}", null);
}

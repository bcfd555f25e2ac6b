using Amsaa.Benchmarks.Harness;
using Amsaa.Benchmarks.Peers;
using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Sections;

/// <summary>The integer program of the paper's section 8 and <c>amsaa</c>, on the same samples.</summary>
internal static class ProgramAgainstAmsaa
{
    private const long MemoryCapBytes = 4L << 30;

    public static void Run(Bench bench)
    {
        Table(bench, new Generated(3, 1) { Tasks = 2 }.Draw(0), [2, 4, 8, 12]);
        Table(bench, bench.Reference.Named("reg"), [1, 2, 3, 4, 8, 20]);
    }

    private static void Table(Bench bench, Portfolio portfolio, int[] sizes)
    {
        var problem = new Problem(Situation.AtStart(portfolio));
        Markdown.Header(
            $"Scenarios of {portfolio.Name}", "`amsaa`", "ms", "Integer program", "ms", "Variables", "Constraints");
        foreach (int size in sizes)
        {
            var settings = new PlanSettings { Planner = "amsaa", Scenarios = size, Seed = 1, Threads = 1 };
            Decision amsaa = Bench.Decide(portfolio, settings);
            Scenario[] sample = [.. Enumerable.Range(0, size).Select(number => Scenario.Draw(problem, 1, number))];
            var program = new SampleProgram(problem, sample);
            SampleProgram.Answer answer = program.Solve(TimeSpan.FromSeconds(bench.Runs(20)), MemoryCapBytes);
            Markdown.Row(
                size,
                $"{amsaa.ExpectedProfit:N2}",
                $"{amsaa.Elapsed.TotalMilliseconds:F1}",
                answer.IsOptimal ? $"{answer.Best:N2}" : $"Stopped, between {answer.Best:N0} and {answer.Bound:N0}",
                $"{answer.Seconds * 1000:N0}",
                $"{program.Variables:N0}",
                $"{program.Constraints:N0}");
        }
    }
}

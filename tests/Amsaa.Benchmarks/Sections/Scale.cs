using System.Diagnostics;
using System.Text.Json;
using Amsaa.Benchmarks.Harness;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Pricing;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Sections;

/// <summary>How time and memory grow with the portfolio, up to the limits of the format.</summary>
internal static class Scale
{
    private const int StepsToAGoodDecision = 20;

    public static void Run(Bench bench)
    {
        FirstGoodDecision();

        // With its Markov rows this is close to the 32 MB that a file may have.
        Portfolio limit = new Generated(1000, 500) { Tasks = 50, Clock = 20, WithFeatures = true }.Draw(0);
        limit = limit with
        {
            Name = "limits",
            DiscountPerTick = 1e-6,
            Projects = [.. limit.Projects.Select(WithSharedOdds)],
        };
        Portfolio reg = bench.Reference.Named("reg");
        Portfolio drugs10 = bench.Reference.Named("drugs-10");
        Portfolio drugs25 = bench.Reference.Named("drugs-25");
        Portfolio large20 = bench.Reference.Named("large-20");
        Portfolio large200 = bench.Reference.Named("large-200");
        Deadlines(bench, [reg, drugs10, drugs25, large20, large200, new Generated(1000, 200).Draw(0), limit]);
        Memory(
            (drugs10, "amsaa-plus", "30s"),
            (limit, "amsaa-plus", "1s"),
            (large200, "amsaa", "500ms"),
            (drugs25, "amsaa", "500ms"));
    }

    private static Project WithSharedOdds(Project project) => project with
    {
        Tasks = [.. project.Tasks.Select((task, i) => i % 4 == 1 ? task : task with { Odds = [task.Odds[0]] })],
    };

    private static void FirstGoodDecision()
    {
        Markdown.Header("Projects", "Clock", "ms", "MB", "Its policy, of the bound");
        Generated[] kinds =
            [new(20, 4), new(200, 40), new(1000, 200), new(20, 4) { Clock = 10 }, new(20, 4) { Clock = 100 }];
        foreach (Generated kind in kinds)
        {
            const int Runs = 9;
            Portfolio portfolio = kind.Draw(0);
            var settings = new PlanSettings { Repeat = new WorkDone(0, StepsToAGoodDecision, 0), Threads = 1 };
            long before = GC.GetAllocatedBytesForCurrentThread();
            double ms = Enumerable.Range(0, Runs)
                .Select(_ => Bench.Decide(portfolio, settings).Elapsed.TotalMilliseconds)
                .Order()
                .ElementAt(Runs / 2);
            long allocated = (GC.GetAllocatedBytesForCurrentThread() - before) / Runs;

            var problem = new Problem(Situation.AtStart(portfolio));
            long bytes = allocated + PricedValues.BytesFor(problem, TimeGrid.For(problem));
            var withRollouts = new PlanSettings { Repeat = new WorkDone(31, StepsToAGoodDecision, 0) };
            Decision played = Bench.Decide(portfolio, withRollouts);
            double? percentOfBound = 100 * played.ExpectedProfit / played.UpperBound;
            Markdown.Row(kind.Projects, $"×{kind.Clock}", $"{ms:F1}", $"{bytes / 1e6:F1}", $"{percentOfBound:F1}%");
        }
    }

    private static void Deadlines(Bench bench, Portfolio[] portfolios)
    {
        (int Ms, int Count)[] columns = [(31, bench.Runs(100)), (125, bench.Runs(20)), (500, bench.Runs(4))];
        Markdown.Header(
            ["Portfolio", .. columns.Select(column => $"Late of {column.Count} at {column.Ms} ms (slowest)")]);
        foreach (Portfolio portfolio in portfolios)
        {
            Markdown.Row([portfolio.Name, .. columns.Select(column => Lateness(portfolio, column.Ms, column.Count))]);
        }
    }

    private static string Lateness(Portfolio portfolio, int deadlineMs, int count)
    {
        var settings = new PlanSettings { Deadline = Bench.Ms(deadlineMs) };
        TimeSpan[] times = [.. Enumerable.Range(0, count).Select(TimeWithSeed)];
        return $"{times.Count(settings.IsMissedBy)} ({times.Max().TotalMilliseconds:F0} ms)";

        TimeSpan TimeWithSeed(int seed) => Bench.Decide(portfolio, settings with { Seed = (ulong)seed }).Elapsed;
    }

    /// <summary>The real program's peak, reading the file included.</summary>
    private static void Memory(params (Portfolio Portfolio, string Planner, string Deadline)[] cases)
    {
        Markdown.Header(
            "`amsaa decide`", "File, MB", "Planner", "Deadline", "Took, ms", "Starts", "Fallback", "Peak memory, MiB");
        string program = Path.Combine(AppContext.BaseDirectory, "Amsaa.Scheduler.dll");
        foreach ((Portfolio portfolio, string planner, string deadline) in cases)
        {
            byte[] file = PortfolioWriter.Write(portfolio);
            string[] arguments = [program, "decide", "-", "--planner", planner, "--deadline", deadline, "--json"];
            var start = new ProcessStartInfo("dotnet", arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            };
            using Process tool = Process.Start(start)!;
            tool.StandardInput.BaseStream.Write(file);
            tool.StandardInput.Close();
            Task<string> output = tool.StandardOutput.ReadToEndAsync();
            long peak = 0;
            while (!tool.WaitForExit(20))
            {
                peak = Math.Max(peak, PeakOf(tool));
            }

            JsonElement decision = JsonElement.Parse(output.Result);
            Markdown.Row(
                portfolio.Name,
                $"{file.Length / 1e6:F1}",
                planner,
                deadline,
                $"{decision.GetProperty("elapsedMs").GetDouble():F0}",
                decision.GetProperty("start").GetArrayLength(),
                decision.GetProperty("fallback"),
                peak >> 20);
        }
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }
}

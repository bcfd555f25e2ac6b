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
        limit = limit with { Name = "limits", DiscountPerTick = 1e-6, Projects = [.. limit.Projects.Select(WithSharedOdds)] };
        Portfolio[] sizes = [.. "reg drugs-10 drugs-25 large-20 large-200".Split(' ').Select(bench.Reference.Named), new Generated(1000, 200).Draw(0), limit];
        Deadlines(bench, sizes);
        Memory((sizes[1], "amsaa-plus", "30s"), (limit, "amsaa-plus", "1s"), (sizes[4], "amsaa", "500ms"), (sizes[2], "amsaa", "500ms"));
    }

    private static Project WithSharedOdds(Project project) => project with
    {
        Tasks = [.. project.Tasks.Select((task, i) => i % 4 == 1 ? task : task with { Odds = [task.Odds[0]] })],
    };

    private static void FirstGoodDecision()
    {
        Markdown.Header("Projects", "Clock", "ms", "MB", "Its policy, of the bound");
        foreach (Generated kind in (Generated[])[new(20, 4), new(200, 40), new(1000, 200), new(20, 4) { Clock = 10 }, new(20, 4) { Clock = 100 }])
        {
            Portfolio portfolio = kind.Draw(0);
            var settings = new PlanSettings { Repeat = new WorkDone(0, StepsToAGoodDecision, 0), Threads = 1 };
            long before = GC.GetAllocatedBytesForCurrentThread();
            double ms = Enumerable.Range(0, 9).Select(_ => Bench.Decide(portfolio, settings).Elapsed.TotalMilliseconds).Order().ElementAt(4);
            long allocated = (GC.GetAllocatedBytesForCurrentThread() - before) / 9;

            var problem = new Problem(Situation.AtStart(portfolio));
            long bytes = allocated + PricedValues.BytesFor(problem, TimeGrid.For(problem));
            Decision played = Bench.Decide(portfolio, new PlanSettings { Repeat = new WorkDone(31, StepsToAGoodDecision, 0) });
            Markdown.Row(kind.Projects, $"×{kind.Clock}", $"{ms:F1}", $"{bytes / 1e6:F1}", $"{100 * played.ExpectedProfit / played.UpperBound:F1}%");
        }
    }

    private static void Deadlines(Bench bench, Portfolio[] portfolios)
    {
        (int Ms, int Count)[] deadlines = [(31, bench.Runs(100)), (125, bench.Runs(20)), (500, bench.Runs(4))];
        Markdown.Header(["Portfolio", .. deadlines.Select(deadline => $"Late of {deadline.Count} at {deadline.Ms} ms (slowest)")]);
        foreach (Portfolio portfolio in portfolios)
        {
            Markdown.Row([portfolio.Name, .. deadlines.Select(deadline =>
            {
                var settings = new PlanSettings { Deadline = Bench.Ms(deadline.Ms) };
                TimeSpan[] times = [.. Enumerable.Range(0, deadline.Count).Select(seed => Bench.Decide(portfolio, settings with { Seed = (ulong)seed }).Elapsed)];
                return $"{times.Count(settings.IsMissedBy)} ({times.Max().TotalMilliseconds:F0} ms)";
            })]);
        }
    }

    /// <summary>The real program's peak, reading the file included.</summary>
    private static void Memory(params (Portfolio Portfolio, string Planner, string Deadline)[] cases)
    {
        Markdown.Header("`amsaa decide`", "File, MB", "Planner", "Deadline", "Took, ms", "Starts", "Fallback", "Peak memory, MiB");
        foreach ((Portfolio portfolio, string planner, string deadline) in cases)
        {
            byte[] file = PortfolioWriter.Write(portfolio);
            string[] arguments = [Path.Combine(AppContext.BaseDirectory, "Amsaa.Scheduler.dll"), "decide", "-", "--planner", planner, "--deadline", deadline, "--json"];
            using Process tool = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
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
                portfolio.Name, $"{file.Length / 1e6:F1}", planner, deadline, $"{decision.GetProperty("elapsedMs").GetDouble():F0}",
                decision.GetProperty("start").GetArrayLength(), decision.GetProperty("fallback"), peak >> 20);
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

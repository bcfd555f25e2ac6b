using System.Diagnostics;
using System.Text.Json;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Cli.Deciding;

namespace Amsaa.Benchmarks.Harness;

/// <summary>The reference portfolios, and the independent referee and C++ baseline that come with them.</summary>
internal sealed class Reference(string folder)
{
    public bool Exists => File.Exists(Path.Combine(folder, "referee", "referee.py"));

    public Portfolio[] RegLike => All("reg-like");

    private string Portfolios => Path.Combine(folder, "portfolios");

    public Portfolio[] All(string kind) =>
        [.. Directory.GetFiles(Path.Combine(Portfolios, kind), "*.json").Order().Select(Read)];

    public Portfolio Named(string name) => Read(PathOf(name));

    public double OptimumOf(Portfolio portfolio)
    {
        JsonElement optima = JsonElement.Parse(File.ReadAllText(Path.Combine(Portfolios, "optima.json")));
        return optima.EnumerateObject()
            .Single(entry => Path.GetFileNameWithoutExtension(entry.Name) == portfolio.Name)
            .Value.GetDouble();
    }

    /// <summary>
    /// Has the referee <c>check</c> each list of runs, or find its <c>regret</c> too. It throws if a run breaks a rule.
    /// </summary>
    public Verdict[] Judge(string verb, Portfolio portfolio, params IEnumerable<SimulatedRun>[] traces)
    {
        using var scratch = new ScratchFolder();
        List<string> files = [scratch.PathOf("0.json")];
        File.WriteAllBytes(files[0], PortfolioWriter.Write(portfolio));
        foreach (IEnumerable<SimulatedRun> runs in traces)
        {
            files.Add(scratch.PathOf($"{files.Count}.json"));
            using var trace = new TraceFile(files[^1], portfolio);
            runs.ToList().ForEach(trace.Add);
        }

        string[] lines = RunScript("referee.py", [verb, .. files]);
        return [.. lines.Select(line => JsonSerializer.Deserialize<Verdict>(line, JsonSerializerOptions.Web)!)];
    }

    /// <summary>The seconds that the C++ Amsaa takes on each of several samples.</summary>
    public double[] BaselineSeconds(string name, int scenarios, int samples)
    {
        string[] lines = RunScript("baseline.py", [PathOf(name), "saa", $"{scenarios}", $"{samples}"]);
        return [.. lines.Select(line => double.Parse(line.Split(' ')[^2], null))];
    }

    private static Portfolio Read(string path) =>
        PortfolioReader.Read(File.ReadAllBytes(path)).Portfolio! with { Name = Path.GetFileNameWithoutExtension(path) };

    private string PathOf(string name) =>
        Directory.GetFiles(Portfolios, $"{name}.json", SearchOption.AllDirectories).Single();

    /// <returns>The lines that it printed.</returns>
    private string[] RunScript(string script, string[] arguments)
    {
        string[] command = ["-B", Path.Combine(folder, "referee", script), .. arguments];
        var start = new ProcessStartInfo("python3", command) { RedirectStandardOutput = true };
        using Process python = Process.Start(start)!;
        string output = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        if (python.ExitCode != 0)
        {
            throw new InvalidOperationException($"python3 {string.Join(' ', command)} exited with {python.ExitCode}.");
        }

        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}

/// <summary>What the referee prints for one list of runs.</summary>
internal sealed record Verdict(double Optimum, Figure Regret, Figure ProfitLessLuck);

internal sealed record Figure(double Mean, double StandardError);

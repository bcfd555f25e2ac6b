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

    public Portfolio[] All(string kind) => [.. Directory.GetFiles(Path.Combine(folder, "portfolios", kind), "*.json").Order().Select(Read)];

    public Portfolio Named(string name) => Read(PathOf(name));

    public double OptimumOf(Portfolio portfolio) =>
        JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "portfolios", "optima.json"))).EnumerateObject()
            .Single(entry => Path.GetFileNameWithoutExtension(entry.Name) == portfolio.Name).Value.GetDouble();

    /// <summary>Has the referee <c>check</c> each list of runs, or find its <c>regret</c> too. It throws if a run breaks a rule.</summary>
    public Verdict[] Judge(string verb, Portfolio portfolio, params IEnumerable<SimulatedRun>[] traces)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("amsaa-benchmark-");
        try
        {
            string[] files = [.. Enumerable.Range(0, traces.Length + 1).Select(number => Path.Combine(scratch.FullName, $"{number}.json"))];
            File.WriteAllBytes(files[0], PortfolioWriter.Write(portfolio));
            foreach ((string file, IEnumerable<SimulatedRun> runs) in files.Skip(1).Zip(traces))
            {
                using var trace = new TraceFile(file, portfolio);
                runs.ToList().ForEach(trace.Add);
            }

            return [.. Python("referee.py", [verb, .. files]).Select(line => JsonSerializer.Deserialize<Verdict>(line, JsonSerializerOptions.Web)!)];
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>The seconds that the C++ Amsaa takes on each of several samples.</summary>
    public double[] BaselineSeconds(string name, int scenarios, int samples) =>
        [.. Python("baseline.py", [PathOf(name), "saa", $"{scenarios}", $"{samples}"]).Select(line => double.Parse(line.Split(' ')[^2], null))];

    private static Portfolio Read(string path) => PortfolioReader.Read(File.ReadAllBytes(path)).Portfolio! with { Name = Path.GetFileNameWithoutExtension(path) };

    private string PathOf(string name) => Directory.GetFiles(Path.Combine(folder, "portfolios"), $"{name}.json", SearchOption.AllDirectories).Single();

    private string[] Python(string script, string[] arguments) => Programs.Output("python3", ["-B", Path.Combine(folder, "referee", script), .. arguments]);
}

internal sealed record Verdict(double Optimum, Figure Regret, Figure ProfitLessLuck);

internal sealed record Figure(double Mean, double StandardError);

internal static class Programs
{
    public static string[] Output(string program, string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} exited with {process.ExitCode}.");
    }
}

using System.Text.RegularExpressions;
using Amsaa.Scheduler.Core.Tests.Simulation.Checking;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;

namespace Amsaa.Scheduler.Core.Tests.Simulation;

/// <param name="Violation">Null when every rule held.</param>
internal sealed partial record RunResult(int Seed, World World, Violation? Violation)
{
    private const int LastSteps = 40;
    private const int WidestStep = 240;

    /// <summary>All that happened, with random command ids numbered, and the seeds made from them left out.</summary>
    public string[] Story()
    {
        Dictionary<string, string> names = [];
        string ending = Violation is null
            ? $"Every rule held, over {World.Loop.Steps} steps."
            : $"{Violation.Rule}: {Violation.Message}";
        return
        [
            .. World.Loop.Story.Append(ending)
                .Select(line => Unrepeatable().Replace(line, ""))
                .Select(line => CommandId().Replace(line, NameOf)),
        ];

        string NameOf(Match id)
        {
            names.TryAdd(id.Value, $"command-{names.Count + 1}");
            return names[id.Value];
        }
    }

    public string Explain()
    {
        string[] story = Story();
        string variables = $"{SimulationTests.SeedsVariable}={Seed} {SimulationTests.StoriesVariable}=.";
        string project = typeof(RunResult).Assembly.GetName().Name;
        string test = nameof(SimulationTests.Every_seed_keeps_the_rules);
        return $"""
            Seed {Seed} broke the rule {story[^1]}
            Repeat it, and write its whole story to {Seed}.txt, with:
              {variables} dotnet run --project tests/{project} -- -method '*.{test}'
            Its last steps were:
            {string.Join('\n', story[..^1].TakeLast(LastSteps).Select(Shorten))}
            """;
    }

    private static string Shorten(string line) => line.Length > WidestStep ? line[..WidestStep] + "…" : line;

    [GeneratedRegex("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")]
    private static partial Regex CommandId();

    // The number of threads is the machine's.
    [GeneratedRegex("\"(seed|threads)\":[0-9]+,")]
    private static partial Regex Unrepeatable();
}

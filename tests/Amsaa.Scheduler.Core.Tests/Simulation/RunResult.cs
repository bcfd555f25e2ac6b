using System.Text.RegularExpressions;
using Amsaa.Scheduler.Core.Tests.Simulation.Checking;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;

namespace Amsaa.Scheduler.Core.Tests.Simulation;

/// <param name="Violation">Null when every rule held.</param>
internal sealed partial record RunResult(int Seed, World World, Violation? Violation)
{
    private const int LastSteps = 40, WidestStep = 240;

    /// <summary>All that happened. Command ids are random, so they are numbered, and the seeds that come from their hashes are left out.</summary>
    public string[] Story()
    {
        Dictionary<string, string> names = [];
        string NameOf(Match id) => names.GetValueOrDefault(id.Value) ?? (names[id.Value] = $"command-{names.Count + 1}");
        IEnumerable<string> lines = World.Loop.Story.Append(Violation is null ? $"Every rule held, over {World.Loop.Steps} steps." : $"{Violation.Rule}: {Violation.Message}");
        return [.. lines.Select(line => CommandId().Replace(Unrepeatable().Replace(line, ""), NameOf))];
    }

    public string Explain()
    {
        string[] story = Story();
        return $"""
            Seed {Seed} broke the rule {story[^1]}
            Repeat it, and write its whole story to {Seed}.txt, with:
              {SimulationTests.SeedsVariable}={Seed} {SimulationTests.StoriesVariable}=. dotnet run --project tests/Amsaa.Scheduler.Tests -- -method '*.{nameof(SimulationTests.Every_seed_keeps_the_rules)}'
            Its last steps were:
            {string.Join('\n', story[..^1].TakeLast(LastSteps).Select(line => line.Length > WidestStep ? line[..WidestStep] + "…" : line))}
            """;
    }

    [GeneratedRegex("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")]
    private static partial Regex CommandId();

    // The number of threads is the machine's.
    [GeneratedRegex("\"(seed|threads)\":[0-9]+,")]
    private static partial Regex Unrepeatable();
}

using Amsaa.Scheduler.Core.Tests.Simulation.Engine;

namespace Amsaa.Scheduler.Core.Tests.Simulation;

/// <summary>A small portfolio that is short of labs and staff. Every task pays, so every project must end.</summary>
internal sealed record RandomPortfolio(IReadOnlyList<string> Labs, string File)
{
    public static RandomPortfolio Draw(Dice dice, string name)
    {
        string[] labs = [.. Enumerable.Range(1, 1 + dice.Below(3)).Select(lab => $"lab-{lab}")];
        string[] kinds = [.. labs.Select(_ => dice.Any(["assay", "assay", "animal"]))];
        return new RandomPortfolio(labs, $$"""
            {"name": "{{name}}", "tick": "2s",
              "labs": [{{Many(labs.Length, Lab)}}],
              "resources": {"staff": {{2 + dice.Below(3)}}},
              "projects": [{{Many(2 + dice.Below(4), Project)}}]}
            """);

        string Lab(int lab)
        {
            string confirmation = dice.Chance(0.3) ? """, "confirmWithin": "3s" """ : "";
            return $$"""{"id": "{{labs[lab]}}", "kind": "{{kinds[lab]}}"{{confirmation}}}""";
        }

        string Project(int project) => $$"""
            {"id": "P{{project}}", "release": {{dice.Any([0, 0, 3, 15])}},
              "revenue": [{"time": 0, "value": {{1000 * (1 + dice.Below(9))}}}],
              "tasks": [{{Many(1 + dice.Below(3), Task)}}]}
            """;

        string Task(int task) => $$"""
            {"id": "t{{task}}", "labKind": "{{dice.Any(kinds)}}", "uses": {"staff": {{1 + dice.Below(2)}}},
              "outcomes": [
                {"id": "good", "duration": {{2 + dice.Below(2)}}, "cost": 10, "success": true, "probability": 0.9},
                {"id": "bad", "duration": 1, "cost": 10, "success": false, "probability": 0.1}]}
            """;
    }

    private static string Many(int count, Func<int, string> item) =>
        string.Join(", ", Enumerable.Range(0, count).Select(item));
}

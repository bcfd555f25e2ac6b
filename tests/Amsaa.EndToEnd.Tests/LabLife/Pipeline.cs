using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.LabLife;

/// <summary>
/// The story's portfolio. All its work pays well, no task can wait without putting off its revenue, and projects
/// compete for a lab only when a person chooses between them. So the story does not depend on how far a search gets.
/// </summary>
internal static class Pipeline
{
    public const string Id = "antifungals";

    /// <summary>Each revenue falls in a line to nothing over this many weeks.</summary>
    public const int Horizon = 10_000;

    /// <summary>The start is long past, so reports on the task that was running then can carry fixed dates.</summary>
    public static string File => $$"""
        {
          "name": "{{Id}}", "tick": "1w", "start": "2024-03-04", "timeZone": "Europe/Zurich",
          "discountPerTick": 0.0005, "requireApproval": true,
          "labs": [
            {"id": "Bench-1", "kind": "assay"}, {"id": "Bench-2", "kind": "assay"},
            {"id": "Vivarium", "kind": "animal"}, {"id": "Plant", "kind": "pilot"}],
          "resources": {"technicians": 2},
          "projects": [
            {{Project("Alder", 8000, $"{Screen}, {Tox}", UnderWay)}},
            {{Project("Birch", 9000, $"{Screen}, {Tox}")}},
            {{Project("Cedar", 7000, $"{Screen}, {Sure("formulate", "pilot")}, {Sure("confirm", "assay")}")}}]
        }
        """;

    private static string UnderWay => """
        "done": {"screen": "clean"}, "running": {"task": "tox", "lab": "Vivarium", "since": "2024-02-19"},
        """;

    private static string Screen => """
        {"id": "screen", "labKind": "assay", "uses": {"technicians": 1}, "outcomes": [
          {"id": "clean", "duration": 13, "cost": 200, "success": true, "probability": 0.6},
          {"id": "weak", "duration": 15, "cost": 260, "success": true, "probability": 0.3},
          {"id": "dead", "duration": 12, "cost": 150, "success": false, "probability": 0.1}]}
        """;

    private static string Tox => """
        {"id": "tox", "labKind": "animal", "outcomes": [
          {"id": "safe", "duration": 6, "cost": 700, "success": true, "probability": {"clean": 0.9, "weak": 0.7}},
          {"id": "toxic", "duration": 4, "cost": 500, "success": false, "probability": {"clean": 0.1, "weak": 0.3}}]}
        """;

    /// <summary>A project for a revision to add. Its one task costs 100, and cannot fail.</summary>
    public static JsonNode NewProject(string id, int revenue, string task, string labKind) =>
        JsonNode.Parse(Project(id, revenue, Sure(task, labKind)))!;

    private static string Sure(string id, string labKind) => $$"""
        {"id": "{{id}}", "labKind": "{{labKind}}", "outcomes": [
          {"id": "done", "duration": 4, "cost": 100, "success": true, "probability": 1}]}
        """;

    /// <param name="extra">More fields, each followed by a comma.</param>
    private static string Project(string id, int revenue, string tasks, string extra = "") => $$"""
        {"id": "{{id}}", {{extra}}
         "revenue": [{"time": 0, "value": {{revenue}}}, {"time": {{Horizon}}, "value": 0}],
         "tasks": [{{tasks}}]}
        """;
}

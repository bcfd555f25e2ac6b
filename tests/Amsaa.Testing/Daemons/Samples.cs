using System.Text.Json.Nodes;

namespace Amsaa.Testing.Daemons;

/// <summary>
/// Portfolios and reports for tests of the daemon. Every task is well worth running, so any planner runs it.
/// </summary>
public static class Samples
{
    /// <param name="extra">More top-level fields, each followed by a comma.</param>
    public static string Portfolio(int projects = 2, int labs = 2, int release = 0, string extra = "") => $$"""
        {
          "name": "discovery", {{extra}}
          "labs": [{{List(labs, number => $$"""{"id": "Lab {{number}}"}""")}}],
          "projects": [{{List(projects, number => Project($"P{number}", release))}}]
        }
        """;

    /// <summary>The same command always gives the same report, as it must from a lab that may hear it twice.</summary>
    public static object Completion(JsonNode command, bool success = true) => new
    {
        type = "task-completed",
        reportId = $"done-{command.Text("commandId")}",
        portfolio = command.Text("portfolio"),
        commandId = command.Text("commandId"),
        success,
    };

    private static string List(int count, Func<int, string> item) =>
        string.Join(", ", Enumerable.Range(1, count).Select(item));

    private static string Project(string id, int release) => $$"""
        {"id": "{{id}}", "release": {{release}},
         "revenue": [{"time": 1000, "value": 9000}, {"time": 2000, "value": 0}], "tasks": [
          {"id": "screen", "outcomes": [
            {"id": "clean", "duration": 3, "cost": 20, "success": true, "probability": 0.8},
            {"id": "dead", "duration": 2, "cost": 15, "success": false, "probability": 0.2}]},
          {"id": "tox", "outcomes": [{"id": "safe", "duration": 6, "cost": 70, "success": true, "probability": 1}]}]}
        """;
}

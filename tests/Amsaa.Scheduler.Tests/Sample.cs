namespace Amsaa.Scheduler.Tests;

internal static class Sample
{
    /// <summary>
    /// Small enough to solve by hand. "urgent" first earns (100 - 10) + (50 - 5) = 135, and "patient" first earns
    /// (50 - 5) + (60 - 10) = 95.
    /// </summary>
    public const string Certain = """
        {"name": "certain", "tick": "20ms", "labs": [{"id": "lab-1"}], "projects": [
          {"id": "patient", "revenue": [{"time": 0, "value": 50}], "tasks": [
            {"id": "assay", "outcomes": [{"id": "ok", "duration": 2, "cost": 5, "success": true, "probability": 1}]}]},
          {"id": "urgent", "revenue": [{"time": 1, "value": 100}, {"time": 3, "value": 60}], "tasks": [
            {"id": "assay", "outcomes": [{"id": "ok", "duration": 1, "cost": 10, "success": true, "probability": 1}]}]}
        ]}
        """;

    /// <summary>
    /// Only "ahead" has a task to start, and it is safe only because its screen was clean. The profit is
    /// (50 - 5) + (100 - 10) = 135.
    /// </summary>
    public const string Underway = """
        {"name": "underway", "tick": "20ms", "requireApproval": true, "timeZone": "Asia/Tokyo",
         "labs": [{"id": "lab-1", "confirmWithin": "1h"}], "projects": [
          {"id": "busy", "revenue": [{"time": 0, "value": 50}],
           "running": {"task": "assay", "lab": "lab-1", "elapsed": 1}, "tasks": [
            {"id": "assay", "outcomes": [{"id": "ok", "duration": 2, "cost": 5, "success": true, "probability": 1}]}]},
          {"id": "ahead", "revenue": [{"time": 0, "value": 100}], "done": {"screen": "clean"}, "tasks": [
            {"id": "screen", "outcomes": [
              {"id": "weak", "duration": 1, "cost": 7, "success": true, "probability": 0.999},
              {"id": "clean", "duration": 1, "cost": 7, "success": true, "probability": 0.001}]},
            {"id": "tox", "outcomes": [
              {"id": "toxic", "duration": 1, "cost": 10, "success": false, "probability": {"weak": 1}},
              {"id": "safe", "duration": 1, "cost": 10, "success": true, "probability": {"clean": 1}}]}]},
          {"id": "over", "revenue": [{"time": 0, "value": 50}], "done": {"assay": "dead"}, "tasks": [
            {"id": "assay", "outcomes": [
              {"id": "dead", "duration": 2, "cost": 5, "success": false, "probability": 1}]}]}]}
        """;

    public static string Example => Repository.PathOf("examples/pipeline.json");
}

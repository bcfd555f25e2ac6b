namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

/// <summary>The rules that no planted bug can break, because the daemon's own fold refuses the event first.</summary>
public sealed class CheckerTests
{
    private const string Defined = """
        {"start": "2027-01-04T08:00:00Z", "portfolio": {
          "labs": [{"id": "lab-1"}, {"id": "lab-2"}],
          "resources": {},
          "projects": [
            {"id": "A", "tasks": [{"id": "screen"}, {"id": "tox"}]},
            {"id": "B", "tasks": [{"id": "screen"}]}]}}
        """;

    private static readonly DateTimeOffset Start = new(2027, 1, 4, 8, 0, 0, TimeSpan.Zero);

    private readonly Checker _checker = new() { HasBroker = true };

    public CheckerTests()
    {
        _checker.Stored("site", 1, "portfolio-defined", Start, Defined);
        Decide(2, "c1", "A", "screen", "lab-1");
    }

    [Theory]
    [InlineData("c2", "A", "screen", "lab-2", Rule.OneIdAnAttempt)]
    [InlineData("c1", "B", "screen", "lab-2", Rule.OneIdAnAttempt)]
    [InlineData("c2", "A", "tox", "lab-2", Rule.TasksInOrder)]
    [InlineData("c2", "B", "screen", "lab-1", Rule.NoOverbooking)]
    public void A_start_that_clashes_with_a_running_task_is_found(
        string command, string project, string task, string lab, Rule rule) =>
        AssertBreaks(rule, () => Decide(3, command, project, task, lab));

    [Theory]
    [InlineData(2, 0)]
    [InlineData(4, 0)]
    [InlineData(3, -1)]
    public void An_event_out_of_order_is_found(long version, int seconds) => AssertBreaks(
        Rule.LogInOrder,
        () => _checker.Stored("site", version, "project-held", Start.AddSeconds(seconds), """{"project": "B"}"""));

    [Fact]
    public void A_start_that_overtakes_a_cancellation_is_found()
    {
        _checker.Stored("site", 3, "command-withdrawn", Start, """{"commandId": "c1"}""");
        Decide(4, "c2", "A", "screen", "lab-1");

        AssertBreaks(Rule.CancelBeforeNextStart, () => _checker.Queued("""
            {"type": "start-task", "commandId": "c2", "portfolio": "site",
              "project": "A", "task": "screen", "lab": "lab-1"}
            """));
    }

    private static void AssertBreaks(Rule rule, Action act) => Assert.Equal(rule, Assert.Throws<Violation>(act).Rule);

    private void Decide(long version, string command, string project, string task, string lab) =>
        _checker.Stored("site", version, "decision-made", Start, $$"""
            {"plannedOnVersion": {{version - 1}}, "plannedFor": "{{Start:O}}", "start": [
              {"commandId": "{{command}}", "project": "{{project}}", "task": "{{task}}", "lab": "{{lab}}"}]}
            """);
}

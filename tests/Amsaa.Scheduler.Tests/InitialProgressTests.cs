namespace Amsaa.Scheduler.Tests;

/// <summary>The commands that read a file, on one that starts from work under way.</summary>
public sealed class InitialProgressTests
{
    private const string Progress = "At the start, 2 tasks are done, 1 task is running, 1 project is over.";
    private const string RunningRow = "│ busy    │ assay │ lab-1 │ 1 tick │";

    [Theory]
    [InlineData("validate", Progress, "needs a planner's approval", "read in Asia/Tokyo", "1 lab must confirm")]
    [InlineData(
        "decide --planner priority", Progress, "Already running", RunningRow, "Start nothing now", "accepted at once")]
    [InlineData("simulate --planner priority --runs 1", Progress, "│ 135 │")]
    [InlineData("compare --planners priority --runs 1", " 135 ")]
    [InlineData("what-if --runs 10", Progress, " 135 ", "2027-01-05")]
    public async Task They_say_what_was_under_way_and_count_only_what_is_left(string line, params string[] expected)
    {
        using var folder = new ScratchFolder();

        // The first tick ends on 4 January in UTC, and on the 5th in the portfolio's zone.
        string dated = Sample.Underway.Replace("\"20ms\"", "\"1d\", \"start\": \"2027-01-04T00:00:00+09:00\"");
        string file = folder.Write("p.json", dated);

        // Otherwise compare would keep its runs in the user's data folder, and reuse them the next time.
        var environment = new Dictionary<string, string> { ["XDG_DATA_HOME"] = folder.Root, ["HOME"] = folder.Root };
        await using ChildProcess amsaa = AmsaaProcess.Start(environment, [.. line.Split(' '), file]);
        Finished finished = await amsaa.WaitForExitAsync();

        Assert.Equal(0, finished.ExitCode);
        Assert.All(expected, text => Assert.Contains(text, finished.Output));
        Assert.DoesNotContain("2027-01-04", finished.Output);
    }
}

namespace Amsaa.Scheduler.Tests;

/// <summary>The commands that read a file, on one that starts from work under way.</summary>
public sealed class UnderwayTests
{
    private const string Work = "At the start, 2 tasks are done, 1 task is running, 1 project is over.";

    [Theory]
    [InlineData("validate", Work, "needs a planner's approval", "read in Asia/Tokyo", "1 lab must confirm")]
    [InlineData("decide --planner priority", Work, "Already running", "│ busy    │ assay │ lab-1 │ 1 tick │", "Start nothing now", "accepted at once")]
    [InlineData("simulate --planner priority --runs 1", Work, "│ 135 │")]
    [InlineData("compare --planners priority --runs 1", " 135 ")]
    [InlineData("what-if --runs 10", Work, " 135 ", "2027-01-05")]
    public async Task They_say_what_was_under_way_and_count_only_what_is_left(string line, params string[] expected)
    {
        using var folder = new ScratchFolder();

        // The first tick ends on 4 January in UTC.
        string file = folder.Write("p.json", Sample.Underway.Replace("\"20ms\"", "\"1d\", \"start\": \"2027-01-04T00:00:00+09:00\"", StringComparison.Ordinal));
        Finished finished = await AmsaaProcess.RunAsync([.. line.Split(' '), file]);

        Assert.Equal(0, finished.ExitCode);
        Assert.All(expected, text => Assert.Contains(text, finished.Output, StringComparison.Ordinal));
        Assert.DoesNotContain("2027-01-04", finished.Output, StringComparison.Ordinal);
    }
}

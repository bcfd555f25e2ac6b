using System.Text.RegularExpressions;

namespace Amsaa.Scheduler.Tests;

public sealed class UsageTests
{
    [Fact]
    public async Task The_commands_and_flags_are_those_of_the_baseline()
    {
        string help = (await AmsaaProcess.RunAsync("--help")).Output;
        foreach (Match command in Regex.Matches(help.Split("Commands:")[1], @"^  ([\w-]+)", RegexOptions.Multiline))
        {
            help += await InProcess.HelpAsync(command.Groups[1].Value);
        }

        foreach (string verb in new[] { "add", "list", "revoke" })
        {
            help += await InProcess.HelpAsync("keys", verb);
        }

        string baseline = Repository.PathOf("tests/Amsaa.Scheduler.Tests/help.txt");
        string received = Path.Combine(AppContext.BaseDirectory, "help.txt");
        File.WriteAllText(received, help);
        Assert.True(
            File.ReadAllText(baseline) == help,
            $"Flags are promises. If the change is meant, copy {received} over {baseline}.");
    }

    [Theory]
    [InlineData("decid", "Did you mean \"decide\"?")]
    [InlineData("decide", "Required argument missing")]
    [InlineData("decide nowhere.json", "There is no such file")]
    [InlineData("decide .", "It is a folder")]
    [InlineData("decide --dedline 1s FILE", "Did you mean \"--deadline\"?")]
    [InlineData("decide FILE --deadline 500", "--deadline \"500\" is not a length of time")]
    [InlineData("decide FILE --deadline", "Required argument missing")]
    [InlineData("decide FILE --planner best", "is not a planner. Use one of")]
    [InlineData("decide FILE --scenarios 0", "--scenarios \"0\" is not a whole number from 1")]
    [InlineData("decide FILE --seed -1", "--seed \"-1\" is not a whole number")]
    [InlineData("decide FILE --memory 1MB", "--memory \"1MB\" is not a size")]
    [InlineData("simulate FILE --trace no/such/folder/out", "cannot be written")]
    [InlineData("simulate FILE --trace FILE", "would overwrite the portfolio")]
    [InlineData("compare FILE --planners amsaa,best", "\"best\" is not a planner. Use some of amsaa-plus")]
    [InlineData("compare FILE --deadlines 31", "\"31\" is not a length of time")]
    [InlineData("compare FILE --planner amsaa", "no option \"--planner\"")]
    [InlineData("compare FILE --out FILE", "cannot be written")]
    [InlineData("what-if FILE --drop-project other", "Use one of \"patient\", \"urgent\"")]
    [InlineData("what-if FILE --lab-away lab-1", "must look like lab=ticks")]
    [InlineData("what-if FILE --lab-away lab-1=soon", "--lab-away \"lab-1\"")]
    [InlineData("import", "Give a sheet")]
    [InlineData("import nowhere.csv", "There is no such file")]
    [InlineData("import FILE --labs 0", "--labs \"0\" is not a whole number from 1")]
    [InlineData("import FILE --column D=cots", "Did you mean \"cost\"?")]
    [InlineData("lab FILE", "--broker")]
    [InlineData("lab FILE --broker http://127.0.0.1", "must look like amqp://")]
    [InlineData("demo --tick 0s", "at least 1ms")]
    public async Task Bad_usage_exits_with_2_and_says_why(string line, string expected)
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("portfolio.json", Sample.Certain);
        string[] arguments = [.. line.Split(' ').Select(word => word == "FILE" ? file : word)];

        Assert.Contains(expected, await InProcess.RefusalAsync(arguments));
    }

    [Theory]
    [InlineData("decid", "amsaa: Unknown command \"decid\". Did you mean \"decide\"? See amsaa --help.\n")]
    [InlineData("decide nowhere.json", "amsaa: nowhere.json has 1 problem.\n\nfile\n  There is no such file.\n  Fix: ")]
    public async Task A_refusal_is_one_JSON_document_and_a_message_with_no_stack_trace(string line, string expected)
    {
        Finished finished = await AmsaaProcess.RunAsync(["--json", .. line.Split(' ')]);

        Assert.Equal("error problems", finished.Json(exitCode: 2).Names());
        Assert.StartsWith(expected, finished.Error);
        Assert.DoesNotContain("   at ", finished.Error);
    }
}

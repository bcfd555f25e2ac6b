using Amsaa.Scheduler.Cli;

namespace Amsaa.Scheduler.Tests;

/// <summary>Runs a command that writes nothing to the console, without the cost of a process.</summary>
internal static class InProcess
{
    /// <summary>The message and the problems of a command that must end with exit code 2.</summary>
    public static async Task<string> RefusalAsync(string[] arguments)
    {
        CommandException refusal =
            await Assert.ThrowsAnyAsync<CommandException>(() => CommandLine.InvokeAsync(arguments, TextWriter.Null));
        Assert.Equal(2, refusal.ExitCode);
        return string.Join('\n', [refusal.Message, .. refusal.Problems.Select(problem => problem.ToString())]);
    }

    public static async Task<string> HelpAsync(params string[] command)
    {
        // Help is wrapped to the terminal that the tests run in, so there it needs a process with a pipe.
        if (!Console.IsOutputRedirected)
        {
            return (await AmsaaProcess.RunAsync([.. command, "--help"])).Output;
        }

        await using var output = new StringWriter { NewLine = "\n" };
        await CommandLine.InvokeAsync([.. command, "--help"], output);
        return output.ToString();
    }
}

using System.Text.RegularExpressions;

namespace Amsaa.Docs.Tests;

public sealed partial class TutorialTests
{
    private const string Omission = "[…]";

    /// <summary>The later steps show the daemon's own seeds and clock, so no run would repeat them.</summary>
    [Fact]
    public async Task The_steps_before_the_daemon_print_what_the_tutorial_shows()
    {
        string repeatable = new Page("docs/tutorial.md").Text.Split("amsaa serve")[0];
        MatchCollection steps = Step().Matches(repeatable);
        using var folder = new ScratchFolder();
        File.Copy(Repository.PathOf("examples/pipeline.csv"), folder.PathOf("pipeline.csv"));

        Assert.Equal(3, steps.Count);
        foreach (Match step in steps)
        {
            string printed = Comparable(await RunAsync(step.Groups["arguments"].Value, folder));
            string shown = Comparable(step.Groups["output"].Value);
            if (shown.EndsWith(Omission, StringComparison.Ordinal))
            {
                Assert.StartsWith(shown[..^Omission.Length], printed, StringComparison.Ordinal);
            }
            else
            {
                Assert.Equal(shown, printed);
            }
        }
    }

    /// <summary>Runs it as if from inside the folder.</summary>
    private static async Task<string> RunAsync(string arguments, ScratchFolder folder)
    {
        string[] words = [.. arguments.Split(' ').Select(word => Path.HasExtension(word) ? folder.PathOf(word) : word)];

        Finished amsaa = await AmsaaProcess.RunAsync(words);

        Assert.True(amsaa.ExitCode == 0, amsaa.Error);
        string printed = amsaa.Error + amsaa.Output;
        return printed.Replace(folder.Root + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
    }

    private static string Comparable(string output) => TimeTaken().Replace(output, "").Trim();

    [GeneratedRegex(@"(?s)```console\n\$ amsaa (?<arguments>[^\n]+)\n(?<output>.*?)```")]
    private static partial Regex Step();

    [GeneratedRegex(@"(?<=Decided) in [\d.,]+ m?s")]
    private static partial Regex TimeTaken();
}

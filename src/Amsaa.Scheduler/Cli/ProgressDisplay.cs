using System.Diagnostics;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli;

/// <summary>Shows progress on standard error: a bar in a terminal, and an occasional line in a log.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(15);

    public static void Repeat(string noun, int count, Action<int> step)
    {
        if (!Terminal.Error.Profile.Capabilities.Interactive)
        {
            RepeatWithLines(noun, count, step);
            return;
        }

        Terminal.Error.Progress().AutoClear(true)
            .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new RemainingTimeColumn())
            .Start(progress =>
            {
                ProgressTask bar = progress.AddTask(noun, maxValue: count);
                for (int index = 0; index < count; index++)
                {
                    bar.Description = $"{noun} {index + 1:N0} of {count:N0}";
                    step(index);
                    bar.Increment(1);
                }
            });
    }

    private static void RepeatWithLines(string noun, int count, Action<int> step)
    {
        var sinceLine = Stopwatch.StartNew();
        for (int index = 0; index < count; index++)
        {
            if (sinceLine.Elapsed > BetweenLines)
            {
                Terminal.Error.Say($"{index:N0} of {NumberText.Count(count, noun)} done.");
                sinceLine.Restart();
            }

            step(index);
        }
    }
}

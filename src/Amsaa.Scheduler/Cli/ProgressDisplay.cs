using System.Diagnostics;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli;

/// <summary>Shows progress on standard error: a bar in a terminal, and an occasional line in a log.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(15);

    private static bool IsInteractive => Terminal.Error.Profile.Capabilities.Interactive;

    public static T WithSpinner<T>(string activity, bool quiet, Func<T> work) =>
        quiet || !IsInteractive ? work() : Terminal.Error.Status().Start(activity, _ => work());

    /// <param name="play">Takes the run's number, from 0.</param>
    public static void PlayRuns(int runs, Action<int> play)
    {
        if (!IsInteractive)
        {
            PlayWithLines(runs, play);
            return;
        }

        ProgressColumn[] columns =
            [new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new RemainingTimeColumn()];
        Terminal.Error.Progress().AutoClear(true).Columns(columns).Start(progress =>
        {
            ProgressTask bar = progress.AddTask("run", maxValue: runs);
            for (int run = 0; run < runs; run++)
            {
                bar.Description = $"run {run + 1:N0} of {runs:N0}";
                play(run);
                bar.Increment(1);
            }
        });
    }

    private static void PlayWithLines(int runs, Action<int> play)
    {
        var sinceLine = Stopwatch.StartNew();
        for (int run = 0; run < runs; run++)
        {
            if (sinceLine.Elapsed > LineInterval)
            {
                Terminal.Error.Say($"{run:N0} of {NumberText.Count(runs, "run")} done.");
                sinceLine.Restart();
            }

            play(run);
        }
    }
}

using System.CommandLine;
using Amsaa.Planning.Comparing;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Comparing;

internal static class CompareCommand
{
    private static string KeptFolder => Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "amsaa", "compare");

    public static Command Create()
    {
        var files = new Argument<string[]>("file") { Description = "Portfolio files.", Arity = ArgumentArity.OneOrMore };
        var options = new CompareOptions();
        var folder = new Option<string?>("--out") { Description = "Write compare.html, compare.csv and compare.json to this folder.", HelpName = "folder" };
        var fresh = new Option<bool>("--fresh") { Description = "Play every run again, even those kept from an earlier comparison." };
        var command = new Command("compare", "Play planners through the same futures, and show which earns more.") { files };
        foreach (Option option in options.All.Append(folder).Append(fresh))
        {
            command.Options.Add(option);
        }

        command.SetAction((parsed, cancellation) => Task.Run(
            () =>
            {
                ComparisonPlan plan = options.Read(parsed, cancellation);
                string[] paths = [.. parsed.GetRequiredValue(files).Distinct()];
                var compared = new ComparedFiles(paths);
                ReportFolder? output = parsed.GetValue(folder) is { } path ? new ReportFolder(path, paths) : null;
                var kept = new RunCache(KeptFolder, parsed.GetValue(fresh));
                using var comparison = new Comparison(plan with { Portfolios = compared.Portfolios }, kept);
                Play(comparison, kept, cancellation);
                return Report(ComparisonReport.Of(comparison, compared), output, parsed.GetValue(CommonOptions.Json));
            },
            cancellation));
        return command;
    }

    private static void Play(Comparison comparison, RunCache kept, CancellationToken cancellation)
    {
        if (comparison.Entries.Sum(entry => entry.Runs.Count) is > 0 and var reused)
        {
            Terminal.Error.Say($"Reusing {NumberText.Count(reused, "finished run")}; --fresh plays them again.");
        }

        try
        {
            if (comparison.RunsLeft > 0)
            {
                Terminal.Error.Say($"{NumberText.Count(comparison.RunsLeft, "run")} to play: about {Roughly(comparison.SecondsLeft())}, or less if planners answer early.");
                ProgressDisplay.Repeat("run", comparison.RunsLeft, _ => comparison.PlayNext(cancellation));
            }
        }
        catch (OperationCanceledException)
        {
            string resuming = kept.Trouble is null ? " The same command, without --fresh, goes on from here." : "";
            Terminal.Error.Say($"Interrupted with {NumberText.Count(comparison.RunsLeft, "run")} to play.{resuming}");
        }

        if (kept.Trouble is { } trouble)
        {
            Terminal.Error.Say($"Not every finished run could be kept for next time: {trouble}");
        }
    }

    private static int Report(ComparisonReport report, ReportFolder? output, bool json)
    {
        bool isWritten = output?.TryWrite(report) ?? true;
        if (json)
        {
            Terminal.WriteJson(report);
        }
        else
        {
            ComparisonTable.Write(Terminal.Out, report);
        }

        return report.Interrupted ? ExitCode.Interrupted
            : !report.Refused.IsEmpty ? ExitCode.BadInput
            : !isWritten || report.Results.Any(result => result.Error is not null) ? ExitCode.Failed
            : ExitCode.Done;
    }

    private static string Roughly(double seconds) => seconds switch
    {
        < 100 => NumberText.Count((long)Math.Max(1, Math.Round(seconds)), "second"),
        < 6000 => NumberText.Count((long)Math.Round(seconds / 60), "minute"),
        < 200_000 => NumberText.Count((long)Math.Round(seconds / 3600), "hour"),
        _ => NumberText.Count((long)Math.Round(seconds / 86_400), "day"),
    };
}

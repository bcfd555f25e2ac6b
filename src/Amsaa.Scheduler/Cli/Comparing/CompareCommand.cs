using System.CommandLine;
using Amsaa.Planning.Comparing;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Hosting;

namespace Amsaa.Scheduler.Cli.Comparing;

internal sealed class CompareCommand : Command
{
    private readonly Argument<string[]> _files =
        new("file") { Description = "Portfolio files.", Arity = ArgumentArity.OneOrMore };
    private readonly CompareOptions _options = new();
    private readonly Option<string?> _out =
        NewOption.Text("--out", "folder", "Write compare.html, compare.csv and compare.json to this folder.");
    private readonly Option<bool> _fresh =
        NewOption.Flag("--fresh", "Play every run again, even those kept from an earlier comparison.");

    public CompareCommand()
        : base("compare", "Play planners through the same futures, and show which earns more.")
    {
        this.AddAll([_files, .. _options.All, _out, _fresh]);
        this.SetBlockingAction(Run);
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        ComparisonPlan plan = _options.Read(parsed, stop);
        string[] paths = [.. parsed.GetRequiredValue(_files).Distinct()];
        var files = new ComparedFiles(paths);
        ReportFolder? folder = parsed.GetValue(_out) is { } path ? new ReportFolder(path, paths) : null;
        var cache = new RunCache(Path.Combine(StoreAddress.DataFolder, "compare"), parsed.GetValue(_fresh));
        using var comparison = new Comparison(plan with { Portfolios = files.Portfolios }, cache);
        Play(comparison, cache, stop);

        var report = ComparisonReport.Of(comparison, files);
        bool isWritten = folder?.TryWrite(report) ?? true;
        parsed.Print(report, () => ComparisonTable.Write(report));
        return report switch
        {
            { Interrupted: true } => ExitCode.Interrupted,
            { Refused.IsEmpty: false } => ExitCode.BadInput,
            _ when !isWritten || report.Results.Any(result => result.Error is not null) => ExitCode.Failed,
            _ => ExitCode.Done,
        };
    }

    private static void Play(Comparison comparison, RunCache cache, CancellationToken stop)
    {
        int reused = comparison.Entries.Sum(entry => entry.Runs.Count);
        if (reused > 0)
        {
            Terminal.Error.Say($"Reusing {NumberText.Count(reused, "finished run")}; --fresh plays them again.");
        }

        try
        {
            if (comparison.RunsLeft > 0)
            {
                string time = Roughly(comparison.SecondsLeft());
                Terminal.Error.Say($"{RunsLeft()} to play: about {time}, or less if planners answer early.");
                ProgressDisplay.PlayRuns(comparison.RunsLeft, _ => comparison.PlayNext(stop));
            }
        }
        catch (OperationCanceledException)
        {
            string advice = cache.FirstError is null ? " The same command, without --fresh, goes on from here." : "";
            Terminal.Error.Say($"Interrupted with {RunsLeft()} to play.{advice}");
        }

        if (cache.FirstError is { } fault)
        {
            Terminal.Error.Say($"Not every finished run could be kept for next time: {fault}");
        }

        string RunsLeft() => NumberText.Count(comparison.RunsLeft, "run");
    }

    private static string Roughly(double seconds) => seconds switch
    {
        < 100 => NumberText.Count((long)Math.Max(1, Math.Round(seconds)), "second"),
        < 6000 => NumberText.Count((long)Math.Round(seconds / 60), "minute"),
        < 200_000 => NumberText.Count((long)Math.Round(seconds / 3600), "hour"),
        _ => NumberText.Count((long)Math.Round(seconds / 86_400), "day"),
    };
}

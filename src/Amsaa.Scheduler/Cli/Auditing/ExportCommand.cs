using System.CommandLine;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Cli.Auditing;

internal sealed class ExportCommand : Command
{
    private const string JsonLines = "jsonl";
    private const string Csv = "csv";
    private const string Html = "html";
    private const string Workbook = "xlsx";

    private readonly Option<string?> _output = CommonOptions.Output("A new file to write. [default: standard output]");
    private readonly Option<string?> _format = new("--format")
    {
        Description = "JSON Lines to verify, CSV for a spreadsheet, a page to print, or the current schedule as a "
            + "workbook. [default: by the ending of --output, or jsonl]",
    };

    public ExportCommand()
        : base("export", "Copy a portfolio's log for an auditor, without writing to the store.")
    {
        _format.AcceptOnlyFromAmong(JsonLines, Csv, Html, Workbook);
        new LogOptions().AddTo(this, [_format, _output], RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, LogSource source, CancellationToken stop)
    {
        source.ThrowIfMissing();
        string? path = parsed.OutputPath(_output);
        string format = parsed.GetValue(_format) ?? FormatOf(path);
        int exitCode = parsed.WantsJson() && path is null
            ? await PrintAsJsonAsync(source, format, stop)
            : await ExportAsync(source, format, path, parsed.WantsJson(), stop);
        if (exitCode == ExitCode.Done && source.Replay.Warning is { } warning)
        {
            Terminal.WriteError($"{warning} It was exported as it stands.");
            return ExitCode.Failed;
        }

        return exitCode;
    }

    private static string FormatOf(string? path) => Path.GetExtension(path)?.ToUpperInvariant() switch
    {
        ".CSV" => Csv,
        ".HTML" or ".HTM" => Html,
        ".XLSX" => Workbook,
        _ => JsonLines,
    };

    private static Task<int> PrintAsJsonAsync(LogSource source, string format, CancellationToken stop)
    {
        if (format != JsonLines)
        {
            throw new BadInputException($"With --json, standard output cannot hold {format}. Give --output.");
        }

        return JsonList.WriteAsync(
            source.Portfolio,
            "events",
            source.Replay.AllEventsAsync(stop).Select(folded => ExportLines.ViewOf(folded.Stored)),
            () => ("damage", source.Replay.Warning));
    }

    private static async Task<int> ExportAsync(
        LogSource source, string format, string? path, bool json, CancellationToken stop)
    {
        if (format == Workbook && path is null && !Console.IsOutputRedirected)
        {
            throw new BadInputException("A terminal cannot show a workbook. Give --output.");
        }

        LogReplay replay = source.Replay;
        await ExportFile.WriteAsync(path, source.Store, stream => format switch
        {
            Csv => ExportCsv.WriteAsync(replay.AllEventsAsync(stop), stream),
            Html => ExportPage.WriteAsync(source.Portfolio, replay, DateTimeOffset.UtcNow, stream, stop),
            Workbook => WriteWorkbookAsync(source, stream, stop),
            _ => ExportLines.WriteAsync(replay.AllEventsAsync(stop), stream),
        });
        if (json)
        {
            Terminal.WriteJson(
                new { source.Portfolio, file = path, format, count = replay.Events, damage = replay.Warning });
        }
        else if (path is not null)
        {
            string what = format == Workbook ? "the schedule after " : "";
            Terminal.Error.Say($"Wrote {what}{NumberText.Count(replay.Events, "event")} to {path}");
        }

        return ExitCode.Done;
    }

    // A damaged log gives no workbook, since the schedule from before the damage would pass for the current one.
    private static async Task WriteWorkbookAsync(LogSource source, Stream stream, CancellationToken stop)
    {
        FoldedEvent? last = await source.Replay.WholeEventsAsync(stop).LastOrDefaultAsync(stop);
        PortfolioState state = last?.After ?? throw new InvalidDataException("The log has no events.");
        await stream.WriteAsync(ScheduleWorkbook.Write(source.Portfolio, state), stop);
    }
}

using System.CommandLine;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Auditing;

internal static class ExportCommand
{
    private const string Lines = "jsonl", Sheet = "csv", Page = "html", Schedule = "xlsx";

    public static Command Create()
    {
        Option<string?> format = new("--format") { Description = "JSON Lines to verify, CSV for a spreadsheet, a page to print, or the current schedule as a workbook. [default: by the ending of --output, or jsonl]" };
        format.AcceptOnlyFromAmong(Lines, Sheet, Page, Schedule);
        Option<string?> output = new("--output", "-o") { Description = "A new file to write. [default: standard output]", HelpName = "file" };
        var options = new LogOptions();
        Command command = options.NewCommand("export", "Copy a portfolio's log for an auditor, without writing to the store.", format, output);
        command.SetAction((parsed, stop) => options.UseAsync(
            parsed,
            async source =>
            {
                string? path = parsed.GetValue(output) is "-" ? null : parsed.GetValue(output);
                int exitCode = await ExportAsync(source.Required(), parsed.GetValue(format) ?? FormatOf(path), path, parsed.GetValue(CommonOptions.Json), stop);
                if (exitCode == ExitCode.Done && source.Walk.Warning is { } warning)
                {
                    Console.Error.WriteLine($"amsaa: {UserText.Printable(warning)} It was exported as it stands.");
                    return ExitCode.Failed;
                }

                return exitCode;
            },
            stop));
        return command;
    }

    private static string FormatOf(string? path) => Path.GetExtension(path)?.ToUpperInvariant() switch
    {
        ".CSV" => Sheet,
        ".HTML" or ".HTM" => Page,
        ".XLSX" => Schedule,
        _ => Lines,
    };

    private static async Task<int> ExportAsync(LogSource source, string format, string? path, bool json, CancellationToken stop)
    {
        LogReplay walk = source.Walk;
        if (json && path is null)
        {
            return format == Lines
                ? await JsonList.WriteAsync(source.Portfolio, "events", walk.AllStepsAsync(stop).Select(step => ExportLines.ViewOf(step.Stored)), () => ("damage", walk.Warning))
                : throw new CommandException(ExitCode.BadInput, $"With --json, standard output cannot hold {format}. Give --output.");
        }

        if (format == Schedule && path is null && !Console.IsOutputRedirected)
        {
            throw new CommandException(ExitCode.BadInput, "A terminal cannot show a workbook. Give --output.");
        }

        await ExportFile.WriteAsync(path, source.Store, stream => format switch
        {
            Sheet => ExportCsv.WriteAsync(walk.AllStepsAsync(stop), stream),
            Page => ExportPage.WriteAsync(source.Portfolio, walk, DateTimeOffset.UtcNow, stream, stop),
            Schedule => WriteScheduleAsync(source, stream, stop),
            _ => ExportLines.WriteAsync(walk.AllStepsAsync(stop), stream),
        });
        if (json)
        {
            Terminal.WriteJson(new { portfolio = source.Portfolio, file = path, format, count = walk.Events, damage = walk.Warning });
        }
        else if (path is not null)
        {
            Terminal.Error.Say($"Wrote {(format == Schedule ? "the schedule after " : "")}{NumberText.Count(walk.Events, "event")} to {path}");
        }

        return ExitCode.Done;
    }

    // A damaged log gives none, since the schedule from before the damage would pass for the current one.
    private static async Task WriteScheduleAsync(LogSource source, Stream stream, CancellationToken stop)
    {
        FoldedEvent? last = await source.Walk.WholeStepsAsync(stop).LastOrDefaultAsync(stop);
        await stream.WriteAsync(ScheduleWorkbook.Write(source.Portfolio, last?.After ?? throw new InvalidDataException("The log has no events.")), stop);
    }
}

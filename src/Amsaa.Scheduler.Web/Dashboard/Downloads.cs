using System.Net.Mime;
using Amsaa.Import.Writing;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Amsaa.Scheduler.Web.Dashboard;

/// <summary>The files that the dashboard offers: those of <c>amsaa export</c> and <c>amsaa import</c>.</summary>
internal static class Downloads
{
    private const int LongestFileName = 80;

    public static void MapTo(WebApplication app)
    {
        app.MapGet("/export", ExportAsync).ExcludeFromDescription();
        app.MapGet("/template.xlsx", Template).ExcludeFromDescription();
    }

    private static FileContentHttpResult Template() =>
        TypedResults.File(TemplateWorkbook.Write(), WorkbookWriter.MediaType, TemplateWorkbook.FileName);

    private static async Task<IResult> ExportAsync(
        string portfolio,
        string format,
        HttpRequest request,
        IEventStore store,
        Journal journal,
        CancellationToken aborted)
    {
        Permission.Read.Require(RequestCredentials.CallerOf(request), portfolio);
        if (!await LogRow.InStoreAsync(store, portfolio, aborted).AnyAsync(aborted))
        {
            return ProblemResponses.UnknownPortfolio(portfolio);
        }

        var replay = new LogReplay(LogRow.InStoreAsync(store, portfolio, aborted));
        string name = $"{FileNameOf(portfolio)}.{format}";
        return format switch
        {
            "jsonl" => await SendAsync(
                name, "application/jsonl", file => ExportLines.WriteAsync(replay.AllEventsAsync(aborted), file)),
            "csv" => await SendAsync(
                name, MediaTypeNames.Text.Csv, file => ExportCsv.WriteAsync(replay.AllEventsAsync(aborted), file)),
            "html" => await SendAsync(
                name,
                MediaTypeNames.Text.Html,
                file => ExportPage.WriteAsync(portfolio, replay, journal.NowFor(null), file, aborted)),
            "xlsx" when (await journal.ReadAsync(portfolio, aborted)).State is { } state =>
                TypedResults.File(ScheduleWorkbook.Write(portfolio, state), WorkbookWriter.MediaType, name),
            _ => ProblemResponses.BadParameter(nameof(format), format, "Give jsonl, csv, html or xlsx."),
        };
    }

    private static string FileNameOf(string portfolio) =>
        string.Concat(portfolio.Take(LongestFileName).Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));

    /// <summary>Writes it all before sending any, because a broken-off export would pass for a shorter log.</summary>
    private static async Task<IResult> SendAsync(string name, string mediaType, Func<Stream, Task> write)
    {
        string path = Path.GetTempFileName();
        try
        {
            await using (FileStream draft = File.OpenWrite(path))
            {
                await write(draft);
            }

            var written = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            return TypedResults.File(written, mediaType, name);
        }
        finally
        {
            File.Delete(path);
        }
    }
}

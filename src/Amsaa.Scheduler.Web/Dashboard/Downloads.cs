using System.Net.Mime;
using Amsaa.Import.Writing;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Web.Dashboard;

/// <summary>The files that the dashboard offers, which are those of <c>amsaa export</c> and <c>amsaa import</c>.</summary>
internal static class Downloads
{
    public static void MapTo(WebApplication app)
    {
        app.MapGet("/export", ExportAsync).ExcludeFromDescription();
        app.MapGet("/template.xlsx", () => TypedResults.File(TemplateWorkbook.Write(), WorkbookWriter.MediaType, TemplateWorkbook.FileName)).ExcludeFromDescription();
    }

    private static async Task<IResult> ExportAsync(string portfolio, string format, HttpRequest request, IEventStore store, Journal journal, CancellationToken aborted)
    {
        Permission.Read.Require(RequestCredentials.CallerOf(request), portfolio);
        if (!await LogRow.InStoreAsync(store, portfolio, aborted).AnyAsync(aborted))
        {
            return ProblemResponses.UnknownPortfolio(portfolio);
        }

        var walk = new LogReplay(LogRow.InStoreAsync(store, portfolio, aborted));
        string name = $"{string.Concat(portfolio.Take(80).Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'))}.{format}";
        return format switch
        {
            "jsonl" => await SendAsync(name, "application/jsonl", file => ExportLines.WriteAsync(walk.AllStepsAsync(aborted), file)),
            "csv" => await SendAsync(name, MediaTypeNames.Text.Csv, file => ExportCsv.WriteAsync(walk.AllStepsAsync(aborted), file)),
            "html" => await SendAsync(name, MediaTypeNames.Text.Html, file => ExportPage.WriteAsync(portfolio, walk, journal.NowFor(null), file, aborted)),
            "xlsx" when (await journal.ReadAsync(portfolio, aborted)).State is { } state => TypedResults.File(ScheduleWorkbook.Write(portfolio, state), WorkbookWriter.MediaType, name),
            _ => ProblemResponses.BadParameter(nameof(format), format, "Give jsonl, csv, html or xlsx."),
        };
    }

    /// <summary>Through a file, because the first part of an export would pass for a whole, shorter log.</summary>
    private static async Task<IResult> SendAsync(string name, string mediaType, Func<Stream, Task> write)
    {
        string path = Path.GetTempFileName();
        try
        {
            await using (FileStream draft = File.OpenWrite(path))
            {
                await write(draft);
            }

            return TypedResults.File(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete), mediaType, name);
        }
        finally
        {
            File.Delete(path);
        }
    }
}

using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>One portfolio's log, opened only for reading, in a store or an export.</summary>
/// <param name="Store">Null for an export.</param>
/// <param name="WhyMissing">Null when the log is there.</param>
internal sealed record LogSource(
    string Portfolio, StoreAddress? Store, LogReplay Replay, string? WhyMissing, IDisposable Opened) : IDisposable
{
    public static async Task<LogSource> InStoreAsync(StoreAddress address, string id, CancellationToken stop)
    {
        IEventStore store = address.Open(readOnly: true);
        try
        {
            IReadOnlyList<string> known = await store.ListPortfoliosAsync(stop);
            return known.Contains(id)
                ? new LogSource(id, address, new LogReplay(LogRow.InStoreAsync(store, id, stop)), null, store)
                : Missing(id, address, StoreOptions.NoSuchPortfolio("The store", id, known), store);
        }
        catch (NotAStoreException error)
        {
            return Missing(id, address, error.Message, store);
        }
    }

    public static async Task<LogSource> InExportAsync(string path, string? id, CancellationToken stop)
    {
        Stream file = OpenExport(path);
        string name = InputFile.NameOf(path);
        IEnumerator<LogRow> rows = ExportLines.Read(file).GetEnumerator();

        // Reading standard input cannot be cancelled, so Ctrl-C leaves the read behind.
        if (!await Task.Run(rows.MoveNext, stop).WaitAsync(stop))
        {
            return Missing(id ?? "", null, $"{name} is empty.", file);
        }

        string found = rows.Current.Event?.Portfolio ?? throw new BadInputException(
            $"{name} is not an export in JSON Lines: {rows.Current.Fault}. For a store, use --store sqlite:PATH.");
        if (id is not null && id != found)
        {
            throw new BadInputException(
                $"{name} holds the portfolio {UserText.Quote(found)}, not {UserText.Quote(id)}.");
        }

        return new LogSource(found, null, new LogReplay(FromCurrent(rows).ToAsyncEnumerable()), null, file);
    }

    /// <summary>Opening does not throw, because <c>verify</c> must report a log that was deleted.</summary>
    public void ThrowIfMissing() => BadInputException.ThrowIfAny(WhyMissing);

    public void Dispose() => Opened.Dispose();

    private static LogSource Missing(string id, StoreAddress? store, string why, IDisposable opened) =>
        new(id, store, new LogReplay(AsyncEnumerable.Empty<LogRow>()), why, opened);

    private static IEnumerable<LogRow> FromCurrent(IEnumerator<LogRow> rows)
    {
        do
        {
            yield return rows.Current;
        }
        while (rows.MoveNext());
    }

    private static Stream OpenExport(string path)
    {
        try
        {
            return InputFile.Open(path);
        }
        catch (Exception error) when (error.IsFileError())
        {
            throw new BadInputException($"The export {UserText.Quote(path)} cannot be read: {error.Message}");
        }
    }
}

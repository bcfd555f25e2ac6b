using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>One portfolio's log, opened only for reading, in a store or an export.</summary>
/// <param name="Store">Null for an export.</param>
/// <param name="Absence">Why there is no log. That is bad input, unless a published head says that there was one.</param>
internal sealed record LogSource(string Portfolio, StoreAddress? Store, LogReplay Walk, string? Absence, IDisposable Opened)
{
    public static async Task<int> UseAsync(Func<Task<LogSource>> open, Func<LogSource, Task<int>> use)
    {
        try
        {
            LogSource source = await open();
            using (source.Opened)
            {
                return await use(source);
            }
        }
        catch (Exception error) when (error is LogDamagedException or StoreUnavailableException or InvalidDataException)
        {
            throw new CommandException(error is NotAStoreException or InvalidDataException ? ExitCode.BadInput : ExitCode.Failed, error.Message);
        }
    }

    public static async Task<LogSource> InStoreAsync(StoreAddress address, string id, CancellationToken stop)
    {
        IEventStore store = address.Open(readOnly: true);
        try
        {
            IReadOnlyList<string> known = await store.ListPortfoliosAsync(stop);
            return known.Contains(id)
                ? new LogSource(id, address, new LogReplay(LogRow.InStoreAsync(store, id, stop)), null, store)
                : Absent(id, address, $"The store has no portfolio {UserText.Quote(id)}. {(known.Count == 0 ? "It is empty." : Suggestions.For(id, known))}", store);
        }
        catch (NotAStoreException error)
        {
            return Absent(id, address, error.Message, store);
        }
    }

    public static async Task<LogSource> InExportAsync(string path, string? id, CancellationToken stop)
    {
        Stream file = Open(path);
        string name = path == "-" ? "Standard input" : path;
        IEnumerator<LogRow> rows = ExportLines.Read(file).GetEnumerator();
        if (!await Task.Run(rows.MoveNext, stop).WaitAsync(stop))
        {
            return Absent(id ?? "", null, $"{name} is empty.", file);
        }

        string found = rows.Current.Event?.Portfolio
            ?? throw new CommandException(ExitCode.BadInput, $"{name} is not an export in JSON Lines: {rows.Current.Fault}. For a store, use --store sqlite:PATH.");
        return (id ?? found) == found
            ? new LogSource(found, null, new LogReplay(FromCurrent(rows).ToAsyncEnumerable()), null, file)
            : throw new CommandException(ExitCode.BadInput, $"{name} holds the portfolio {UserText.Quote(found)}, not {UserText.Quote(id ?? "")}.");
    }

    public LogSource Required() => Absence is null ? this : throw new CommandException(ExitCode.BadInput, Absence);

    private static LogSource Absent(string id, StoreAddress? store, string why, IDisposable opened) => new(id, store, new LogReplay(AsyncEnumerable.Empty<LogRow>()), why, opened);

    private static IEnumerable<LogRow> FromCurrent(IEnumerator<LogRow> rows)
    {
        do
        {
            yield return rows.Current;
        }
        while (rows.MoveNext());
    }

    private static Stream Open(string path)
    {
        try
        {
            return path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException(ExitCode.BadInput, $"The export {UserText.Quote(path)} cannot be read: {error.Message}");
        }
    }
}

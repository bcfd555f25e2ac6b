using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Amsaa.Scheduler.Storage.Sqlite;

namespace Amsaa.Scheduler.Hosting;

/// <summary>A SQLite file or a KurrentDB server. Neither its text nor its errors ever hold a password.</summary>
public sealed class StoreAddress
{
    private const string SqliteScheme = "sqlite:";

    private readonly KurrentAddress? _server;

    public StoreAddress(string sqlitePath) => SqlitePath = sqlitePath;

    private StoreAddress(KurrentAddress server) => _server = server;

    public static StoreAddress Default => new(Path.Combine(DataFolder, "amsaa.db"));

    /// <summary>Null for a server.</summary>
    public string? SqlitePath { get; }

    /// <summary>What files that go with the store are named after. A server has no folder here, so they go in the user's.</summary>
    public string LocalPath => SqlitePath ?? Path.Combine(DataFolder, "kurrentdb-" + _server!.Seeds.Select(seed => seed.ToString().Replace(':', '-')).Min(StringComparer.Ordinal));

    private static string DataFolder =>
        Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "amsaa");

    /// <exception cref="FormatException">Its message says what to put right.</exception>
    public static StoreAddress Parse(string text)
    {
        if (KurrentAddress.HasScheme(text))
        {
            return new StoreAddress(KurrentAddress.Parse(text));
        }

        string path = text.StartsWith(SqliteScheme, StringComparison.OrdinalIgnoreCase) ? text[SqliteScheme.Length..] : "";

        // No shell expands a ~ that follows a colon.
        if (path is ['~', '/' or '\\', .. var underHome])
        {
            path = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), underHome);
        }

        return string.IsNullOrWhiteSpace(path) || path == ":memory:"
            ? throw new FormatException("The store must be sqlite:PATH, with the path of a file, or a connection string that begins with kurrentdb:// or esdb://.")
            : new StoreAddress(Path.GetFullPath(path));
    }

    public IEventStore Open(bool readOnly = false) => _server is null ? new SqliteEventStore(SqlitePath!, readOnly) : new KurrentEventStore(_server, readOnly);

    public override string ToString() => _server?.ToString() ?? SqliteScheme + SqlitePath;
}

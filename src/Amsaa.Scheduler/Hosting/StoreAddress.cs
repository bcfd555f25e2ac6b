using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Amsaa.Scheduler.Storage.Sqlite;
using static System.Environment;

namespace Amsaa.Scheduler.Hosting;

/// <summary>A SQLite file or a KurrentDB server. Neither its text nor its errors ever hold a password.</summary>
public sealed class StoreAddress
{
    private const string SqliteScheme = "sqlite:";

    private static readonly string[] SqliteSuffixes = ["", "-wal", "-shm", "-journal"];

    private readonly KurrentAddress? _server;

    public StoreAddress(string sqlitePath) => SqlitePath = sqlitePath;

    private StoreAddress(KurrentAddress server) => _server = server;

    public static StoreAddress Default => new(Path.Combine(DataFolder, "amsaa.db"));

    /// <summary>Null for a server.</summary>
    public string? SqlitePath { get; }

    /// <summary>Files that go with the store are named after this. A server's go in the user's data folder.</summary>
    public string LocalPath => SqlitePath ?? Path.Combine(DataFolder, $"kurrentdb-{FirstNodeName}");

    internal static string DataFolder => Path.Combine(
        GetFolderPath(SpecialFolder.LocalApplicationData, SpecialFolderOption.DoNotVerify), "amsaa");

    private string? FirstNodeName =>
        _server?.Seeds.Select(seed => seed.ToString().Replace(':', '-')).Min(StringComparer.Ordinal);

    /// <exception cref="FormatException">Its message says what to put right.</exception>
    public static StoreAddress Parse(string text)
    {
        if (KurrentAddress.HasScheme(text))
        {
            return new StoreAddress(KurrentAddress.Parse(text));
        }

        bool hasScheme = text.StartsWith(SqliteScheme, StringComparison.OrdinalIgnoreCase);
        string path = hasScheme ? text[SqliteScheme.Length..] : "";

        // No shell expands a ~ that follows a colon.
        if (path is ['~', '/' or '\\', .. var underHome])
        {
            path = Path.Combine(GetFolderPath(SpecialFolder.UserProfile), underHome);
        }

        if (string.IsNullOrWhiteSpace(path) || path == ":memory:")
        {
            throw new FormatException(
                "The store must be sqlite:PATH, with the path of a file, "
                + "or a connection string that begins with kurrentdb:// or esdb://.");
        }

        return new StoreAddress(Path.GetFullPath(path));
    }

    public IEventStore Open(bool readOnly = false) =>
        _server is null ? new SqliteEventStore(SqlitePath!, readOnly) : new KurrentEventStore(_server, readOnly);

    /// <summary>Whether the path is the store's file, or one that SQLite keeps beside it.</summary>
    public bool Includes(string path) =>
        SqlitePath is not null && SqliteSuffixes.Any(suffix => Path.GetFullPath(path) == SqlitePath + suffix);

    public override string ToString() => _server?.ToString() ?? SqliteScheme + SqlitePath;
}

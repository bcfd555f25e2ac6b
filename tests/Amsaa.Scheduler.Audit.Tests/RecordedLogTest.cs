using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>Gives each test its own copy of the recorded log.</summary>
public abstract class RecordedLogTest : StoreTest
{
    protected RecordedLogTest(RecordedLog log) => File.Copy(log.StorePath, StorePath);

    protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    protected string Store => $"sqlite:{StorePath}";

    protected string Beside(string name) => Path.Combine(Path.GetDirectoryName(StorePath)!, name);

    protected Task<List<StoredEvent>> EventsAsync() => Forger.ReadAsync(StorePath);

    protected Task<Finished> AmsaaAsync(string command, params string[] options) =>
        AmsaaProcess.RunAsync([command, "--store", Store, "--portfolio", RecordedLog.Id, .. options]);

    /// <summary>What <c>amsaa verify</c> does, without the cost of a process.</summary>
    protected async Task<Verdict> VerifyAsync(
        RedecideSettings? redecide = null, string? heads = null, HeadKey? key = null)
    {
        var failures = new VerificationIssues();
        PublishedHeads? published = heads is null ? null : new(heads, RecordedLog.Id, key, failures, Cancel);
        using var store = new SqliteEventStore(StorePath, readOnly: true);
        var replay = new LogReplay(LogRow.InStoreAsync(store, RecordedLog.Id, Cancel));
        return await new Verification(RecordedLog.Id, failures, published, redecide).RunAsync(replay, Cancel);
    }
}

using System.Text.Json.Nodes;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>Changes a log as someone would who has read the docs: with every later hash made again.</summary>
internal static class Forger
{
    public static async Task<List<StoredEvent>> ReadAsync(string path)
    {
        using var store = new SqliteEventStore(path, readOnly: true);
        return await store.ReadAsync(RecordedLog.Id, 1, default).ToListAsync();
    }

    /// <summary>Cuts the log after the event, so that nothing later can give the change away.</summary>
    public static async Task EndWithAsync(string path, long version, Action<JsonNode> change)
    {
        List<StoredEvent> events = (await ReadAsync(path))[..(int)version];
        JsonNode data = JsonNode.Parse(events[^1].Data)!;
        change(data);
        events[^1] = events[^1] with { Data = data.ToJsonString() };
        await RewriteAsync(path, events);
    }

    /// <param name="changes">A JSON object of the fields to replace.</param>
    public static Task EndWithAsync(string path, long version, string changes) =>
        EndWithAsync(path, version, data =>
        {
            foreach ((string name, JsonNode? value) in JsonNode.Parse(changes)!.AsObject())
            {
                data[name] = value?.DeepClone();
            }
        });

    public static async Task RewriteAsync(string path, IEnumerable<StoredEvent> events)
    {
        HashChain chain = HashChain.Empty;
        List<StoredEvent> forged = [];
        foreach (StoredEvent stored in events)
        {
            forged.Add(chain.Seal(stored with { Version = chain.Version + 1 }));
            chain = chain.Follow(forged[^1]);
        }

        StoreFile.Run(path, "DELETE FROM events");
        using var store = new SqliteEventStore(path);
        Assert.True(await store.TryAppendAsync(forged, default));
    }
}

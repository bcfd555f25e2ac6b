using Amsaa.Scheduler.Storage;
using Microsoft.Extensions.Caching.Memory;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Keeps the trails that someone is looking at, so that each event is read once however many pages are open.</summary>
internal sealed class LogIndexCache(IEventStore store, IMemoryCache cache)
{
    private static readonly MemoryCacheEntryOptions WhileInUse = new() { SlidingExpiration = TimeSpan.FromMinutes(5) };

    public async Task<LogIndex> CatchUpAsync(string id, CancellationToken cancellation)
    {
        LogIndex known = cache.Get<LogIndex>((typeof(LogIndex), id)) ?? LogIndex.Empty(store, id);
        LogIndex trail = await Task.Run(() => known.CatchUpAsync(cancellation), cancellation);
        return trail is { Marks: [], Damage: null } ? throw PageException.NoPortfolio(id) : cache.Set((typeof(LogIndex), id), trail, WhileInUse);
    }
}

using Amsaa.Scheduler.Storage;
using Microsoft.Extensions.Caching.Memory;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Keeps the indexes that are in use, so that each event is read once however many pages are open.</summary>
internal sealed class LogIndexCache(IEventStore store, IMemoryCache cache)
{
    private static readonly MemoryCacheEntryOptions WhileInUse = new() { SlidingExpiration = TimeSpan.FromMinutes(5) };

    public async Task<LogIndex> CatchUpAsync(string id, CancellationToken cancellation)
    {
        object slot = (typeof(LogIndex), id);
        LogIndex known = cache.Get<LogIndex>(slot) ?? new LogIndex(store, id);
        LogIndex index = await Task.Run(() => known.CatchUpAsync(cancellation), cancellation);
        if (index is { Events: [], Damage: null })
        {
            throw PageException.NoPortfolio(id);
        }

        return cache.Set(slot, index, WhileInUse);
    }
}

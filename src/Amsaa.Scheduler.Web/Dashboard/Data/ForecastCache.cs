using Amsaa.Planning.Forecasting;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.State;
using Microsoft.Extensions.Caching.Memory;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Keeps each portfolio's latest forecast, which holds until there is news, a decision or a tick.</summary>
internal sealed class ForecastCache(Forecaster forecaster, IMemoryCache cache)
{
    private static readonly MemoryCacheEntryOptions WhileInUse = new() { SlidingExpiration = TimeSpan.FromMinutes(30) };

    /// <summary>Two snapshots with equal keys have the same forecast.</summary>
    public static object KeyOf(Snapshot snapshot)
    {
        PortfolioState state = snapshot.State;
        Ticks now = state.TicksBetween(state.Start, snapshot.Now);
        object versions = (state.NewsVersion, state.LastDecisionVersion, state.AnsweredProposal);
        return (snapshot.Id, versions, state.ManualStatus, now);
    }

    public async Task<DetailedForecast> OfAsync(Snapshot snapshot, CancellationToken cancellation)
    {
        object slot = (typeof(DetailedForecast), snapshot.Id);
        if (cache.Get<CachedForecast>(slot) is { } cached && cached.Key.Equals(KeyOf(snapshot)))
        {
            return cached.Forecast;
        }

        DetailedForecast forecast = await forecaster.ForecastAsync(snapshot.State, snapshot.Now, cancellation)
            ?? throw new PageException(Forecaster.Busy);
        cache.Set(slot, new CachedForecast(KeyOf(snapshot), forecast), WhileInUse);
        return forecast;
    }

    private sealed record CachedForecast(object Key, DetailedForecast Forecast);
}

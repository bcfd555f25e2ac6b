using Amsaa.Planning.Forecasting;
using Amsaa.Scheduler.Core.UseCases;
using Microsoft.Extensions.Caching.Memory;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Keeps each portfolio's latest prospect, which holds until there is news, a decision or another tick.</summary>
internal sealed class ForecastCache(Forecaster forecaster, IMemoryCache cache)
{
    private static readonly MemoryCacheEntryOptions WhileInUse = new() { SlidingExpiration = TimeSpan.FromMinutes(30) };

    public static object BasisOf(Snapshot snapshot) =>
        (snapshot.Id, snapshot.State.NewsVersion, snapshot.State.LastDecisionVersion, snapshot.State.AnsweredProposal, snapshot.State.ManualStatus, snapshot.State.TicksBetween(snapshot.State.Start, snapshot.Now));

    public async Task<DetailedForecast> OfAsync(Snapshot snapshot, CancellationToken cancellation)
    {
        if (cache.Get<Kept>((typeof(DetailedForecast), snapshot.Id)) is { } kept && kept.Basis.Equals(BasisOf(snapshot)))
        {
            return kept.DetailedForecast;
        }

        DetailedForecast prospect = await forecaster.ProspectOfAsync(snapshot.State, snapshot.Now, cancellation) ?? throw new PageException(Forecaster.Busy);
        return cache.Set((typeof(DetailedForecast), snapshot.Id), new Kept(BasisOf(snapshot), prospect), WhileInUse).DetailedForecast;
    }

    private sealed record Kept(object Basis, DetailedForecast DetailedForecast);
}

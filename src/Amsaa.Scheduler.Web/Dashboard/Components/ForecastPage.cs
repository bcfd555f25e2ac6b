using Amsaa.Planning.Forecasting;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>A page that also shows the likely future. That takes a moment, so the rest is drawn first and the last one stays meanwhile.</summary>
public abstract class ForecastPage : PortfolioPage
{
    private (object Basis, DetailedForecast DetailedForecast)? _known;
    private bool _isWorking;

    private protected bool IsArchived => Snapshot.State.ManualStatus == ManualStatus.Closed;

    private protected DetailedForecast? DetailedForecast => IsArchived ? null : _known?.DetailedForecast;

    /// <summary>What a person must do for the likely future to come about. Null if it needs nobody.</summary>
    private protected string? Assumption => Snapshot.State.ManualStatus == ManualStatus.Suspended ? "The likely future assumes that the portfolio is resumed now."
        : Statuses.IsStalled(Snapshot.State) ? "The likely future assumes that a new decision is asked for and accepted now."
        : null;

    private protected string? ProspectFault { get; private set; }

    private protected override async Task LoadAsync()
    {
        await base.LoadAsync();
        if (!_isWorking && !IsArchived && !ForecastCache.BasisOf(Snapshot).Equals(_known?.Basis))
        {
            _ = InBackgroundAsync(() => LookAheadAsync(Snapshot));
        }
    }

    private async Task LookAheadAsync(Snapshot snapshot)
    {
        _isWorking = true;
        ProspectFault = await PageErrors.DuringAsync(async () => _known = (ForecastCache.BasisOf(snapshot), await Queries.ProspectAsync(snapshot, Closing)));
        _isWorking = false;
    }
}

using Amsaa.Planning.Forecasting;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>
/// A page that also shows a forecast. That takes a moment, so the rest is drawn first, with the previous forecast.
/// </summary>
public abstract class ForecastPage : PortfolioPage
{
    private DetailedForecast? _forecast;
    private object? _forecastKey;
    private bool _isForecasting;

    private protected bool IsArchived => State.ManualStatus == ManualStatus.Closed;

    private protected DetailedForecast? DetailedForecast => IsArchived ? null : _forecast;

    /// <summary>What a person must do for the forecast to come about. Null if it needs nobody.</summary>
    private protected string? Assumption => State switch
    {
        { ManualStatus: ManualStatus.Suspended } => "The likely future assumes that the portfolio is resumed now.",
        _ when Statuses.IsStalled(State) =>
            "The likely future assumes that a new decision is asked for and accepted now.",
        _ => null,
    };

    private protected string? ForecastError { get; private set; }

    private protected override async Task LoadAsync()
    {
        await base.LoadAsync();
        if (!_isForecasting && !IsArchived && !ForecastCache.KeyOf(Snapshot).Equals(_forecastKey))
        {
            _ = InBackgroundAsync(() => ForecastAsync(Snapshot));
        }
    }

    private async Task ForecastAsync(Snapshot snapshot)
    {
        _isForecasting = true;
        ForecastError = await PageErrors.CatchAsync(async () =>
        {
            _forecast = await Queries.ForecastAsync(snapshot, Closing);
            _forecastKey = ForecastCache.KeyOf(snapshot);
        });
        _isForecasting = false;
    }
}

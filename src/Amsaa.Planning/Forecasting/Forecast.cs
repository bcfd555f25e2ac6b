using Amsaa.Planning.Statistics;

namespace Amsaa.Planning.Forecasting;

/// <summary>How a situation may turn out. Profits include what is realised, and are discounted to the start.</summary>
/// <param name="ExpectedProfit">The optimum if the answer is exact, or else the policy's profit less luck.</param>
/// <param name="Policy">What made the decisions in the futures played.</param>
/// <param name="Projects">Those that had not ended.</param>
public sealed record Forecast(
    Interval ExpectedProfit,
    ForecastPolicy Policy,
    int Runs,
    Percentiles<double> Profit,
    ImmutableArray<ProjectForecast> Projects);

public enum ForecastPolicy
{
    Prices,
    Priority,
}

/// <summary>The three chances sum to 1.</summary>
/// <param name="ChanceOfDrop">That it is left with a task which never starts.</param>
/// <param name="Finish">In ticks from the portfolio's start, if it succeeds. Null when it did so in no future.</param>
/// <param name="FinishAt">The same as dates. Null too when the portfolio has no start.</param>
public sealed record ProjectForecast(
    string Project,
    double ChanceOfSuccess,
    double ChanceOfFailure,
    double ChanceOfDrop,
    Percentiles<long>? Finish,
    Percentiles<DateTimeOffset>? FinishAt);

/// <summary>One future in ten falls at or below <paramref name="P10"/>.</summary>
public sealed record Percentiles<T>(T P10, T P50, T P90);

/// <param name="Exact">Both sides are proved optimal, so <paramref name="Change"/> has no error.</param>
/// <param name="Change">
/// In the best possible expected profit. Its interval allows for sampling error and for the policy falling short of the
/// best on either side, and has no ends if that cannot be bounded.
/// </param>
/// <param name="PolicyChange">In what the policy earns, allowing for sampling error only. Null when exact.</param>
/// <param name="After">Null, as both changes are, when the what-if changes nothing.</param>
public sealed record WhatIfAnswer(
    bool Exact, Interval? Change, Interval? PolicyChange, Forecast Before, Forecast? After);

using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Pricing;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Simulation;

/// <summary>
/// The price policy, fitted once to judge luck or to play many futures. The fit counts steps and not time, so it is the
/// same on every machine. Where its tables would be too large, the priority rule stands in.
/// </summary>
public sealed class FittedPolicy : IDisposable
{
    private const int FewestSteps = 20;
    private const int MostSteps = 200;
    private const long MostBytes = 256L << 20;
    private const long BytesFilledInAll = 2L << 30;

    private readonly PricedValues? _values;

    public FittedPolicy(Situation situation, CancellationToken cancellation)
    {
        var priority = new PriorityPolicy(new Problem(situation));
        Policy = priority;
        var grid = TimeGrid.For(priority.Problem);
        long bytes = PricedValues.BytesFor(priority.Problem, grid);
        if (bytes > MostBytes || priority.Problem.Chains.IsEmpty)
        {
            UpperBound = priority.Problem.Chains.IsEmpty ? 0 : null;
            return;
        }

        _values = new PricedValues(priority.Problem, grid);
        var budget = Budget.For(null, cancellation);
        var fitter = new PriceFitter(_values, priority);
        fitter.Fit((int)Math.Clamp(BytesFilledInAll / bytes, FewestSteps, MostSteps), threads: 1, budget);
        UpperBound = _values.Solve(fitter.Best, Rounding.Down, null, threads: 1, budget);
        if (_values.Solve(fitter.Best, Rounding.Fair, null, threads: 1, budget) is null)
        {
            _values.Dispose();
            throw new OperationCanceledException(cancellation);
        }

        Policy = new PricePolicy(_values, priority);
    }

    internal Policy Policy { get; }

    /// <summary>On the money still to come, as of the present. Null where the tables would be too large.</summary>
    public double? UpperBound { get; }

    public void Dispose() => _values?.Dispose();
}

using Amsaa.Search.Engine;

namespace Amsaa.Planning.Model;

/// <summary>Breaks off the first reading of a portfolio so large that even that would miss the deadline.</summary>
internal sealed class ModelBuildTimer(Budget budget)
{
    /// <summary>A few milliseconds' worth, so that ordinary portfolios are read in full under any deadline.</summary>
    private const int AlwaysRead = 250_000;

    /// <summary>What a row costs besides its numbers.</summary>
    private const int RowEffort = 4;

    private readonly BudgetMonitor _monitor = new(budget);
    private long _read;

    /// <exception cref="TimeoutException">The budget is spent.</exception>
    public void Read(int numbers)
    {
        int effort = numbers + RowEffort;
        _read += effort;
        if (_read > AlwaysRead && !_monitor.Allows(effort))
        {
            throw new TimeoutException("There was no time to read the whole portfolio.");
        }
    }
}

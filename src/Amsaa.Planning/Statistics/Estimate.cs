namespace Amsaa.Planning.Statistics;

/// <summary>A running mean and its standard error, by Welford's method.</summary>
public sealed class Estimate
{
    private double _squares;

    public int Count { get; private set; }

    public double Mean { get; private set; }

    /// <summary>Zero until there are two values.</summary>
    public double StandardError => Count < 2 ? 0 : Math.Sqrt(_squares / (Count - 1) / Count);

    public static Estimate Of(IEnumerable<double> values)
    {
        var estimate = new Estimate();
        foreach (double value in values)
        {
            estimate.Add(value);
        }

        return estimate;
    }

    public void Add(double value)
    {
        double surprise = value - Mean;
        Count++;
        Mean += surprise / Count;
        _squares += surprise * (value - Mean);
    }
}

using MathNet.Numerics.Distributions;

namespace Amsaa.Planning.Statistics;

/// <summary>A mean with its 95% confidence interval. The ends are null when the spread is unknown.</summary>
public sealed record Interval(double Mean, double? Low, double? High)
{
    // Student's t changes by less than 0.02% beyond this.
    private const int MostDegreesOfFreedom = 10_000;

    public static Interval Exactly(double value) => new(value, value, value);

    /// <summary>By Student's t. Null when there are no values.</summary>
    public static Interval? Of(IEnumerable<double> values)
    {
        var estimate = Estimate.Of(values);
        if (estimate.Count < 2)
        {
            return estimate.Count == 0 ? null : new Interval(estimate.Mean, null, null);
        }

        int degreesOfFreedom = Math.Min(estimate.Count - 1, MostDegreesOfFreedom);
        double margin = estimate.StandardError * StudentT.InvCDF(0, 1, degreesOfFreedom, 0.975);
        return new Interval(estimate.Mean, estimate.Mean - margin, estimate.Mean + margin);
    }
}

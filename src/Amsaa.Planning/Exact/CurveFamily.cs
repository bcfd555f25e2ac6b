using Amsaa.Planning.Pricing;

namespace Amsaa.Planning.Exact;

/// <summary>
/// The fitted prices, made higher or lower and longer or shorter. The fit suits the present, but the search meets
/// futures that are busier or quieter, and each takes the lowest bound that any of the curves gives it.
/// </summary>
internal sealed class CurveFamily(double[][] prices, TimeGrid grid)
{
    private static readonly double[] Heights = [0.4, 0.7, 1.1, 1.7];
    private static readonly double[] Stretches = [0.8, 0.9, 1, 1.12, 1.25, 1.4, 1.6, 1.85];

    /// <summary>The rent of one unit for one tick. The first curve is free of charge.</summary>
    public CurveVector PricesAt(int pool, int time)
    {
        Span<float> lanes = stackalloc float[CurveVector.Count];
        double[] curve = prices[pool];
        for (int lane = 1; lane < lanes.Length; lane++)
        {
            double at = time / Stretches[lane % Stretches.Length] / grid.Ticks;
            int cell = (int)at;
            double price = cell + 1 < curve.Length ? curve[cell] + ((at - cell) * (curve[cell + 1] - curve[cell])) : 0;
            lanes[lane] = (float)(Heights[lane / Stretches.Length] * price / grid.Ticks);
        }

        return CurveVector.From(lanes);
    }
}

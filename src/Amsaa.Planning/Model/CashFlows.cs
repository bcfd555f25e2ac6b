using System.Runtime.CompilerServices;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Model;

/// <summary>Revenues and discounts by the tick. Both ticks and discounting count from the present.</summary>
internal sealed class CashFlows
{
    private const int TabulatedValues = 1 << 15;

    private readonly double _perTick;
    private readonly (double[] Times, double[] Values)[] _curves;
    private readonly double[] _discounts;
    private readonly double[] _revenues;
    private readonly int _ticks;

    /// <param name="lastTick">Nothing can happen after it.</param>
    public CashFlows(Situation situation, ImmutableArray<Chain> chains, int lastTick)
    {
        _perTick = 1 / (1 + situation.Portfolio.DiscountPerTick);
        _curves = new (double[], double[])[chains.Length];
        _ticks = Math.Min(lastTick + 2, TabulatedValues / (chains.Length + 1));
        _discounts = new double[Math.Min(lastTick + 2, TabulatedValues)];
        _revenues = new double[_ticks * chains.Length];
        _discounts[0] = 1;
        for (int time = 1; time < _discounts.Length; time++)
        {
            _discounts[time] = _discounts[time - 1] * _perTick;
        }

        for (int project = 0; project < chains.Length; project++)
        {
            ImmutableArray<RevenuePoint> points = situation.Portfolio.Projects[chains[project].Index].Revenue;
            double[] times = new double[points.Length];
            double[] values = new double[points.Length];
            for (int i = 0; i < points.Length; i++)
            {
                times[i] = points[i].Time - situation.Now;
                values[i] = (double)points[i].Value;
            }

            _curves[project] = (times, values);
            for (int time = 0; time < _ticks; time++)
            {
                _revenues[(project * _ticks) + time] = Interpolate(project, time);
            }
        }
    }

    public bool Discounts => _perTick != 1;

    /// <summary>Raises by squaring, since <see cref="Math.Pow"/> may differ in its last bit between machines.</summary>
    public static double Power(double factor, long ticks)
    {
        double result = 1;
        for (; ticks > 0 && factor != 1; ticks >>= 1, factor *= factor)
        {
            result *= (ticks & 1) == 0 ? 1 : factor;
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Discount(int time) => (uint)time < (uint)_discounts.Length ? _discounts[time] : Power(_perTick, time);

    /// <summary>What the project earns by finishing at <paramref name="time"/>, discounted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Revenue(int project, int time) =>
        time < _ticks ? _revenues[(project * _ticks) + time] : Interpolate(project, time);

    /// <summary>The tick from which the project earns nothing, or <see cref="int.MaxValue"/> if never.</summary>
    public int WorthlessFrom(int project)
    {
        int zero = Array.IndexOf(_curves[project].Values, 0);
        return zero < 0 ? int.MaxValue : (int)Math.Max(0, _curves[project].Times[zero]);
    }

    private double Interpolate(int project, int time)
    {
        (double[] times, double[] values) = _curves[project];
        int after = times.AsSpan().BinarySearch((double)time);
        after = after < 0 ? ~after : after;
        if (after == 0 || after == times.Length)
        {
            return (after == 0 ? values[0] : values[^1]) * Discount(time);
        }

        double fall = values[after - 1] - values[after];
        double length = times[after] - times[after - 1];
        double value = values[after] + (fall * (times[after] - time) / length);
        return value * Discount(time);
    }
}

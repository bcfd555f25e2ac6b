using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Amsaa.Planning.Exact;

/// <summary>
/// One number for each of several price curves. Lanes never mix, so the results are the same without vector hardware.
/// </summary>
/// <remarks>This stays in registers. Summing a bound with <c>TensorPrimitives</c> takes nine times as long.</remarks>
internal readonly struct CurveVector(Vector512<float> low, Vector512<float> high)
{
    public const int Count = 32;

    private readonly Vector512<float> _low = low;
    private readonly Vector512<float> _high = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CurveVector operator +(CurveVector a, CurveVector b) => new(a._low + b._low, a._high + b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CurveVector operator -(CurveVector a, CurveVector b) => new(a._low - b._low, a._high - b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CurveVector operator *(CurveVector a, float factor) => new(a._low * factor, a._high * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CurveVector All(float value) => new(Vector512.Create(value), Vector512.Create(value));

    public static CurveVector From(ReadOnlySpan<float> values) =>
        new(Vector512.Create(values), Vector512.Create(values[(Count / 2)..]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CurveVector Max(CurveVector a, CurveVector b) =>
        new(Vector512.MaxNative(a._low, b._low), Vector512.MaxNative(a._high, b._high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Lowest()
    {
        Vector512<float> sixteen = Vector512.MinNative(_low, _high);
        Vector256<float> eight = Vector256.MinNative(sixteen.GetLower(), sixteen.GetUpper());
        Vector128<float> four = Vector128.MinNative(eight.GetLower(), eight.GetUpper());
        Vector128<float> two = Vector128.MinNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return float.MinNative(two[0], two[1]);
    }
}

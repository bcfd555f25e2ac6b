using System.Numerics;
using System.Runtime.CompilerServices;

namespace Amsaa.Planning.Pricing;

/// <summary>
/// Arithmetic on rows of a table. No element depends on another, so the vector width cannot change a result.
/// </summary>
/// <remarks><c>TensorPrimitives</c> gives the same bits, but takes up to four times as long on short rows.</remarks>
internal static unsafe class RowMath
{
    /// <summary>Every row has room for this many more elements, which the loops here may read and overwrite.</summary>
    public const int Padding = 8;

    /// <summary><c>sum += weight * row</c></summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double* sum, double weight, double* row, int length)
    {
        for (int i = 0; i < length; i += Vector<double>.Count)
        {
            (Vector.Load(sum + i) + (Vector.Load(row + i) * weight)).Store(sum + i);
        }
    }

    /// <summary><c>result = firstWeight * first + secondWeight * second</c></summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Blend(
        double* result, double firstWeight, double* first, double secondWeight, double* second, int length)
    {
        for (int i = 0; i < length; i += Vector<double>.Count)
        {
            ((Vector.Load(first + i) * firstWeight) + (Vector.Load(second + i) * secondWeight)).Store(result + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fill(double* row, double value, int length) => new Span<double>(row, length).Fill(value);
}

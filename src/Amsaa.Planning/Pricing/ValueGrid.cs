using Amsaa.Search.Engine;

namespace Amsaa.Planning.Pricing;

/// <summary>Rows of numbers, all zero at first, with one for each edge of a <see cref="TimeGrid"/>'s cells.</summary>
internal sealed unsafe class ValueGrid : IDisposable
{
    private readonly ZeroedMemory _memory;
    private readonly int _stride;

    public ValueGrid(int rows, TimeGrid grid)
    {
        _stride = StrideFor(grid);
        _memory = new ZeroedMemory((long)rows * _stride * sizeof(double));
    }

    public double* this[int row] => (double*)_memory.Start + ((long)row * _stride);

    public static int StrideFor(TimeGrid grid) =>
        (grid.Cells + 1 + (2 * RowMath.Padding)) / RowMath.Padding * RowMath.Padding;

    public void Dispose() => _memory.Dispose();
}

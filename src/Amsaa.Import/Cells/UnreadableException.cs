namespace Amsaa.Import.Cells;

/// <summary>A fault after which nothing more can be read.</summary>
internal sealed class UnreadableException(string cause, string fix, int? row = null) : Exception(cause)
{
    public SheetProblem Problem { get; } = new(new SheetPlace(Row: row), cause, fix);
}

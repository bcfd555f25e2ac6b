using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Cells;

/// <summary>The largest file that is read. Rows, columns and cells count only when something is in them.</summary>
public static class SheetLimits
{
    public const int FileBytes = Limits.FileBytes;
    public const int UnpackedBytes = 64 << 20;
    public const int Sheets = 100;
    public const int Rows = 200_000;
    public const int Columns = 500;
    public const int Cells = 2_000_000;

    /// <summary>A workbook can show one long text in any number of cells, and each counts.</summary>
    public const int Characters = 40_000_000;

    /// <summary>Of a project or a task, whose name may be carried down to every row.</summary>
    public const int NameLength = 1_000;

    /// <summary>The headings must be among so many rows.</summary>
    public const int HeaderRows = 50;

    /// <summary>No number, date or heading is longer, so no longer text is searched for one.</summary>
    public const int ValueLength = 120;

    internal static void Check(long count, long limit, string what)
    {
        if (count > limit)
        {
            throw Exceeded(limit, what);
        }
    }

    internal static UnreadableException Exceeded(long limit, string what) => new(
        Invariant($"It is over the limit of {limit:N0} {what}."),
        "Copy the pipeline's table alone to a new file, or split it into portfolios that share no labs.");
}

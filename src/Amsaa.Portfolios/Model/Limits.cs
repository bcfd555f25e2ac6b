namespace Amsaa.Portfolios.Model;

/// <summary>The largest portfolio that is accepted. Every limit is inclusive.</summary>
public static class Limits
{
    public const int FileBytes = 32 << 20;

    /// <summary>Allows for the extra digits of normalised odds. Only very long outcome ids can exceed it.</summary>
    public const int StoredBytes = 4 * FileBytes;

    public const int Projects = 1_000;
    public const int TasksPerProject = 50;
    public const int OutcomesPerTask = 32;
    public const int Labs = 500;
    public const int Resources = 500;
    public const int ResourceUnits = 1_000_000_000;
    public const int CurrencyLength = 16;

    /// <summary>Reading stops after this many, and one more entry says so.</summary>
    public const int ProblemsListed = 1_000;

    /// <summary>For any duration or date.</summary>
    public const int Ticks = 20_000;

    /// <summary>Beyond this a double, which the planners use, no longer holds whole units exactly.</summary>
    public const decimal Money = 1_000_000_000_000_000m;

    public static readonly TimeSpan ShortestTick = TimeSpan.FromMilliseconds(1);
    public static readonly TimeSpan LongestTick = TimeSpan.FromDays(36_525);

    public static bool AllowsTick(TimeSpan tick) => tick >= ShortestTick && tick <= LongestTick;
}

namespace Amsaa.Portfolios.Model;

/// <summary>A validated portfolio. Every time in it is a whole number of ticks from <see cref="Start"/>.</summary>
/// <param name="Start">Null when the portfolio starts at the moment that the daemon is given it.</param>
public sealed record Portfolio(
    string Name,
    TimeSpan Tick,
    DateTimeOffset? Start,
    double DiscountPerTick,
    ImmutableArray<Lab> Labs,
    ImmutableArray<Resource> Resources,
    ImmutableArray<Project> Projects)
{
    /// <summary>An IANA name, in which times with no offset are read. Null when such times are refused.</summary>
    public string? TimeZone { get; init; }

    /// <summary>What amounts are counted in, such as <c>EUR</c> or <c>$M</c>. It is only ever a label.</summary>
    public string? Currency { get; init; }

    /// <summary>Each decision is only a proposal until a planner accepts it.</summary>
    public bool RequireApproval { get; init; }

    /// <summary>What one unit of money at <paramref name="time"/> ticks counts for at the start.</summary>
    public double DiscountAt(double time) => Math.Pow(1 + DiscountPerTick, -time);
}

/// <param name="Kind">Empty for a lab of no particular kind.</param>
/// <param name="ConfirmWithin">How soon after a command it reports the start. Null for a lab that need not.</param>
public sealed record Lab(LabId Id, string Kind, TimeSpan? ConfirmWithin = null);

/// <summary>Something that running tasks share, such as staff.</summary>
public sealed record Resource(string Id, int Capacity);

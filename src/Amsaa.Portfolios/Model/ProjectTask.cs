namespace Amsaa.Portfolios.Model;

/// <summary>One step of a project.</summary>
/// <param name="LabKind">Empty for a task that runs in a lab of no particular kind.</param>
/// <param name="Odds">
/// Rows of one probability an outcome, each summing to 1. There is a single row when the odds do not depend on the
/// previous task. Otherwise there is a row for each of its outcomes, and the rows of its failures are empty.
/// </param>
public sealed record ProjectTask(
    TaskId Id,
    string LabKind,
    ImmutableArray<ResourceUse> Uses,
    ImmutableArray<Outcome> Outcomes,
    ImmutableArray<ImmutableArray<double>> Odds)
{
    /// <summary>The odds after the previous task ended with its outcome number <paramref name="previousOutcome"/>.</summary>
    public ImmutableArray<double> OddsAfter(int previousOutcome) => Odds[Odds.Length == 1 ? 0 : previousOutcome];

    public int LongestAfter(int previousOutcome) => Outcomes.Where((_, i) => OddsAfter(previousOutcome)[i] > 0).Max(outcome => outcome.Duration);

    /// <summary>The odds given that it has not ended in so many ticks. One that is overdue has one of its longest outcomes.</summary>
    public ImmutableArray<double> OddsIfRunning(int previousOutcome, long elapsed)
    {
        long passed = Math.Min(elapsed, LongestAfter(previousOutcome) - 1);
        double[] left = [.. OddsAfter(previousOutcome).Select((chance, i) => Outcomes[i].Duration > passed ? chance : 0)];
        double mass = left.Sum();
        return [.. left.Select(chance => chance / mass)];
    }
}

/// <param name="Resource">An index into <see cref="Portfolio.Resources"/>.</param>
public readonly record struct ResourceUse(int Resource, int Amount);

/// <summary>One way that a task can end. It lasts at least one tick, and its cost is never negative.</summary>
public readonly record struct Outcome(string Id, int Duration, decimal Cost, bool Success);

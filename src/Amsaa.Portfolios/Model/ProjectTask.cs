namespace Amsaa.Portfolios.Model;

/// <summary>One study of a project.</summary>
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
    /// <summary>The odds after the previous task ended with the outcome of that index.</summary>
    public ImmutableArray<double> OddsAfter(int previousOutcome) => Odds[Odds.Length == 1 ? 0 : previousOutcome];

    /// <summary>The duration of the longest outcome that is possible.</summary>
    public int LongestAfter(int previousOutcome) =>
        Outcomes.Where((_, index) => OddsAfter(previousOutcome)[index] > 0).Max(outcome => outcome.Duration);

    /// <summary>
    /// The odds given that the task has run for so many ticks without ending. If it is overdue, it is taken to have one
    /// of its longest outcomes.
    /// </summary>
    public ImmutableArray<double> OddsIfRunning(int previousOutcome, long elapsed)
    {
        long passed = Math.Min(elapsed, LongestAfter(previousOutcome) - 1);
        ImmutableArray<double> odds = OddsAfter(previousOutcome);
        double[] possible = [.. odds.Select((chance, index) => Outcomes[index].Duration > passed ? chance : 0)];
        double total = possible.Sum();
        return [.. possible.Select(chance => chance / total)];
    }
}

/// <param name="Resource">An index into <see cref="Portfolio.Resources"/>.</param>
public readonly record struct ResourceUse(int Resource, int Amount);

/// <summary>One way that a task can end. It lasts at least one tick, and its cost is never negative.</summary>
public readonly record struct Outcome(string Id, int Duration, decimal Cost, bool Success);

using System.Text.Json;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;

namespace Amsaa.Portfolios.Files;

/// <summary>Turns the probabilities of one task's outcomes into rows that sum to 1.</summary>
internal static class OddsSection
{
    // The 1e-9 lets a sum of exactly 0.989 or 1.011 through, whatever its rounding.
    private const double Tolerance = 0.011 + 1e-9;

    // A row this close is left alone, so that normalising twice gives the same bits as normalising once.
    private const double Rounding = 1e-13;

    // A faulty probability spreads to its row's sum, which is then not reported as well.
    private const double Faulty = double.NaN;

    /// <param name="previous">The previous task's outcomes: empty for a first task, and null if not known.</param>
    public static ImmutableArray<ImmutableArray<double>> Read(
        InputNode task, InputNode?[] probabilities, Outcome[]? previous)
    {
        if (probabilities.Length == 0)
        {
            return [];
        }

        if (!probabilities.Any(IsMap))
        {
            return [Normalise(task, [.. probabilities.Select(ReadNumber)], after: null)];
        }

        if (previous is not null && !previous.Any(outcome => outcome.Success))
        {
            string reason = previous is [] ? "this is the first task" : "it has no successful outcome";
            task.Refuse(
                $"The odds depend on how the previous task succeeded, but {reason}.",
                "Write each probability as a plain number.");
            previous = null;
        }

        double[][] columns = [.. probabilities.Select(probability => ReadColumn(probability, previous))];
        return [.. (previous ?? []).Select(RowAfter)];

        ImmutableArray<double> RowAfter(Outcome outcome, int row) =>
            outcome.Success ? Normalise(task, [.. columns.Select(column => column[row])], outcome.Id) : [];
    }

    private static bool IsMap(InputNode? probability) => probability?.Json.ValueKind == JsonValueKind.Object;

    private static double ReadNumber(InputNode? probability) => probability?.Share(Tolerance) ?? Faulty;

    /// <summary>One outcome's probability after each of the previous outcomes.</summary>
    private static double[] ReadColumn(InputNode? probability, Outcome[]? previous)
    {
        double[] column = new double[previous?.Length ?? 0];
        if (!IsMap(probability))
        {
            Array.Fill(column, ReadNumber(probability));
            return column;
        }

        List<(string Key, InputNode Value)>? entries = probability?.Entries(Limits.OutcomesPerTask, "{\"clean\": 0.9}");
        bool keysAreKnown = entries is not null;
        string[] ids = [.. (previous ?? []).Select(outcome => outcome.Id)];
        bool[] given = new bool[ids.Length];
        foreach ((string key, InputNode value) in entries ?? [])
        {
            double share = ReadNumber(value);
            if (previous is null)
            {
                continue;
            }

            int row = IdLookup.IndexOf(ids, key);
            if (row < 0)
            {
                string[] successes = [.. previous.Where(outcome => outcome.Success).Select(outcome => outcome.Id)];
                string fix = Suggestions.For(key, successes);
                value.Refuse($"The previous task has no outcome {UserText.Quote(key)}.", fix);
                keysAreKnown = false;
            }
            else if (!previous[row].Success)
            {
                value.Refuse($"{UserText.Quote(key)} is a failure, which ends the project.", "Remove this key.");
            }
            else if (given[row])
            {
                value.Refuse("It is given twice.", "Remove one of them.");
            }
            else
            {
                column[row] = share;
                given[row] = true;
            }
        }

        // A missing key means 0, unless an unknown key may have been meant for it.
        return keysAreKnown ? column : [.. column.Select((share, row) => given[row] ? share : Faulty)];
    }

    private static ImmutableArray<double> Normalise(InputNode task, double[] row, string? after)
    {
        double sum = row.Sum();
        if (Math.Abs(sum - 1) > Tolerance)
        {
            string condition = after is null ? "" : $" after {UserText.Quote(after)}";
            string fix = sum < 1
                ? Invariant($"Raise them by {1 - sum:0.######} in all, or add the missing outcome.")
                : Invariant($"Lower them by {sum - 1:0.######} in all.");
            task.Refuse(Invariant($"The outcomes' probabilities{condition} sum to {sum:0.######}, not 1."), fix);
        }

        return Math.Abs(sum - 1) <= Rounding ? [.. row] : [.. row.Select(probability => probability / sum)];
    }
}

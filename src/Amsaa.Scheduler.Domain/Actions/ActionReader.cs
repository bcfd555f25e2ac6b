using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Reads a request for an action. Unlike a report, it may hold no unknown field. It never throws.</summary>
public static class ActionReader
{
    public const int MaxBytes = 256 << 10;

    /// <returns>Either an action, or at least one problem.</returns>
    public static (PortfolioAction? Action, ImmutableArray<InputProblem> Problems) Read(
        ActionKind kind, ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length > MaxBytes)
        {
            string cause = $"It is over the limit of {MaxBytes >> 10} KB.";
            return (null, [new InputProblem(kind.Name, cause, "Leave out attachments.")]);
        }

        ReadOnlyMemory<byte> json = bytes.Span.Trim(" \t\r\n"u8).IsEmpty ? "{}"u8.ToArray() : bytes;
        PortfolioAction? action = null;
        ImmutableArray<InputProblem> problems = PortfolioReader.Visit(
            json, root => action = Read(kind, root with { Owner = new InputPlace(null, kind.Name) }));
        return problems.IsEmpty ? (action, []) : (null, [.. problems.Select(PlacedInAction)]);

        InputProblem PlacedInAction(InputProblem problem) =>
            problem.Place == InputPlace.Root.ToString() ? problem with { Place = kind.Name } : problem;
    }

    private static PortfolioAction? Read(ActionKind kind, InputNode root)
    {
        if (InputObject.Of(root, [.. kind.Fields.Select(field => field.Name)]) is not { } fields)
        {
            return null;
        }

        // Problems with missing fields have no place in the text, so they are listed in the order of these steps.
        var given = new GivenFields(kind, fields);
        if (kind.Fields.Contains(ActionField.CommandId) && !given.NamesAnAttempt)
        {
            root.Refuse("It does not say which task it is about.", "Add \"project\" or \"commandId\".");
        }

        string reason = given.ShortText(ActionField.Reason, AuditText.LongestReason) ?? "";
        string? by = given.ShortText(ActionField.By, AuditText.LongestName);
        return kind.Read(given) with { Reason = reason, By = by };
    }
}

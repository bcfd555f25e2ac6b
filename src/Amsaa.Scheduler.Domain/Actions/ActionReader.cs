using System.Text.Json;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Reads a request for an action. Unlike a report, it may hold no field that is not its own. No input makes it throw.</summary>
public static class ActionReader
{
    public const int MaxBytes = 256 << 10, LongestReason = 4_000, LongestName = 200;

    private static readonly string[] StartFields = ["project", "task", "lab"];

    /// <returns>Either a request, or at least one problem.</returns>
    public static (ActionRequest? Request, ImmutableArray<InputProblem> Problems) Read(ActionKind kind, ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length > MaxBytes)
        {
            return (null, [new InputProblem(kind.Name, $"It is over the limit of {MaxBytes >> 10} KB.", "Leave out attachments.")]);
        }

        ActionRequest? request = null;
        ImmutableArray<InputProblem> problems = PortfolioReader.Visit(
            bytes.Span.Trim(" \t\r\n"u8).IsEmpty ? "{}"u8.ToArray() : bytes, root => request = Read(kind, root with { Owner = new InputPlace(null, kind.Name) }));
        return (problems.IsEmpty ? request : null, [.. problems.Select(problem => problem.Place == InputPlace.Root.ToString() ? problem with { Place = kind.Name } : problem)]);
    }

    private static ActionRequest? Read(ActionKind kind, InputNode root)
    {
        if (InputObject.Of(root, [.. kind.Fields.Select(field => field.Name)]) is not { } fields)
        {
            return null;
        }

        InputNode? Given(ActionField field) => kind.Required.Contains(field) ? fields.Required(field.Name, field.Type == FieldType.Whole ? "12" : "\"…\"")
            : kind.Optional.Contains(field) ? fields.Optional(field.Name)
            : null;
        if (kind.Optional.Contains(ActionKind.CommandId) && (Given(ActionKind.CommandId) ?? Given(ActionKind.Project)) is null)
        {
            root.Refuse("It does not say which task it is about.", "Add \"project\" or \"commandId\".");
        }

        return new ActionRequest
        {
            Reason = Short(Given(ActionKind.Reason), LongestReason) ?? "",
            By = Short(Given(ActionKind.By), LongestName),
            Project = Given(ActionKind.Project)?.Name(),
            Task = Given(ActionKind.Task)?.Name(),
            Lab = Given(ActionKind.Lab)?.Name(),
            CommandId = Given(ActionKind.CommandId)?.Name(),
            Proposal = Given(ActionKind.Proposal)?.Whole(1, int.MaxValue, "versions"),
            Start = Given(ActionKind.Start) is { } starts ? ReadStarts(starts) : null,
            Cost = Given(ActionKind.Cost)?.Money(),
            Success = Given(ActionKind.Success)?.Flag(),
            Outcome = Given(ActionKind.Outcome)?.Name(),
            StartedAt = Given(ActionKind.StartedAt)?.Time(),
            FinishedAt = Given(ActionKind.FinishedAt)?.Time(),
            Rerun = Given(ActionKind.Rerun)?.Flag() ?? false,
        };
    }

    private static string? Short(InputNode? field, int longest)
    {
        string? text = field?.Text();
        if (text is not null && (string.IsNullOrWhiteSpace(text) || text.Length > longest))
        {
            field?.Refuse(text.Length > longest ? $"It is over the limit of {longest} characters." : "It is blank.", "Write a few words.");
        }

        return text;
    }

    private static ImmutableArray<ChosenStart> ReadStarts(InputNode list) => list.Json.ValueKind == JsonValueKind.Array && list.Json.GetArrayLength() == 0 ? [] :
    [
        .. from item in list.Items("start", Limits.Labs) ?? []
           let fields = InputObject.Of(item, StartFields)
           where fields is not null
           select new ChosenStart(fields.Required("project", "\"A\"")?.Name() ?? "", fields.Optional("task")?.Name(), fields.Optional("lab")?.Name()),
    ];
}

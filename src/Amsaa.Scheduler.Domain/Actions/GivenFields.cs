using System.Text.Json;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>The fields of one request. One that is missing or bad is noted as a problem, and read as empty.</summary>
internal sealed class GivenFields(ActionKind kind, InputObject fields)
{
    private static readonly string[] StartFields = ["project", "task", "lab"];

    public bool NamesAnAttempt => this[ActionField.CommandId] is not null || this[ActionField.Project] is not null;

    public InputNode? this[ActionField field] => kind.Required.Contains(field)
        ? fields.Required(field.Name, example: field.Type == FieldType.Whole ? "12" : "\"…\"")
        : fields.Optional(field.Name);

    public string? Name(ActionField field) => this[field]?.Name();

    public string? ShortText(ActionField field, int longest)
    {
        InputNode? given = this[field];
        string? text = given?.Text();
        if (text?.Length > longest)
        {
            given?.Refuse($"It is over the limit of {longest} characters.", "Write a few words.");
        }
        else if (text is not null && string.IsNullOrWhiteSpace(text))
        {
            given?.Refuse("It is blank.", "Write a few words.");
        }

        return text;
    }

    public ProjectId RequiredProject() => Name(ActionField.Project) ?? "";

    public long ProposalVersion() => this[ActionField.Proposal]?.Whole(1, int.MaxValue, "versions") ?? 0;

    public AttemptReference Attempt() =>
        new(Name(ActionField.CommandId), Name(ActionField.Project), Name(ActionField.Task));

    public ImmutableArray<ChosenStart>? Starts()
    {
        if (this[ActionField.Start] is not { } list)
        {
            return null;
        }

        // An empty list is allowed here, and means that nothing starts.
        if (list.Json.ValueKind == JsonValueKind.Array && list.Json.GetArrayLength() == 0)
        {
            return [];
        }

        InputNode[] items = list.Items("start", Limits.Labs) ?? [];
        return [.. items.Select(StartIn).OfType<ChosenStart>()];
    }

    private static ChosenStart? StartIn(InputNode item)
    {
        if (InputObject.Of(item, StartFields) is not { } start)
        {
            return null;
        }

        ProjectId project = start.Required("project", "\"A\"")?.Name() ?? "";
        return new ChosenStart(project, start.Optional("task")?.Name(), start.Optional("lab")?.Name());
    }
}

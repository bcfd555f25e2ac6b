namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>One field of a request for an action: a property of its JSON, and an option of its verb.</summary>
public sealed record ActionField(string Name, FieldType Type, string Description)
{
    public static readonly ActionField Reason = new("reason", FieldType.Text, "Why, for the audit trail.");

    public static readonly ActionField By = new("by", FieldType.Text, "Your name, for the audit trail.");

    public static readonly ActionField Project = new("project", FieldType.Text, "The project's id.");

    public static readonly ActionField Task = new(
        "task",
        FieldType.Text,
        "The task's id. By default the project's next task for a pin, and otherwise its latest.");

    public static readonly ActionField Lab =
        new("lab", FieldType.Text, "The lab to run it. By default, any that suits.");

    public static readonly ActionField CommandId =
        new("commandId", FieldType.Text, "The attempt's command, in place of the project and task.");

    public static readonly ActionField Proposal = new("proposal", FieldType.Whole, "The version of the proposal.");

    public static readonly ActionField Start =
        new("start", FieldType.Starts, "What to start in place of what was proposed.");

    public static readonly ActionField Cost = new("cost", FieldType.Money, "What the attempt cost.");

    public static readonly ActionField Success = new("success", FieldType.Flag, "Whether the task succeeded.");

    public static readonly ActionField Outcome = new("outcome", FieldType.Text, "The task's true outcome.");

    public static readonly ActionField StartedAt = new("startedAt", FieldType.Time, "When it really started.");

    public static readonly ActionField FinishedAt = new("finishedAt", FieldType.Time, "When it really ended.");

    public static readonly ActionField Rerun =
        new("rerun", FieldType.Flag, "Strike out the result, so that the task can run again. Its cost stays.");
}

public enum FieldType
{
    Text,
    Whole,
    Money,
    Flag,
    Time,

    /// <summary>A list of objects with a project, and perhaps a task and a lab.</summary>
    Starts,
}

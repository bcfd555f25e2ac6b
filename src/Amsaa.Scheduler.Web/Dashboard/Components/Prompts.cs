using System.Text.Json.Nodes;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Radzen;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>Asks for the reason for an action, and then takes it.</summary>
internal sealed class Prompts(DialogService dialogs)
{
    /// <param name="title">Never users' text, which the library would take as markup.</param>
    /// <param name="question">What is about to happen.</param>
    /// <param name="chosen">To have the planner choose what starts, the projects that are ticked at first.</param>
    public Task AskAsync(Snapshot snapshot, string action, string title, string question, JsonObject? fields = null, IEnumerable<string>? chosen = null) => dialogs.OpenAsync<ActionDialog>(
        title,
        new() { [nameof(ActionDialog.Prompt)] = new Prompt(snapshot, ActionKind.Named(action), title, question, fields ?? [], chosen?.ToHashSet()) },
        new DialogOptions { Width = "min(34rem, 94vw)" });
}

/// <summary>It is public only to be a parameter.</summary>
public sealed class Prompt
{
    internal Prompt(Snapshot snapshot, ActionKind kind, string title, string question, JsonObject fields, HashSet<string>? chosen) =>
        (Snapshot, Kind, Title, Question, Fields, Chosen) = (snapshot, kind, title, question, fields, chosen);

    internal Snapshot Snapshot { get; }

    internal ActionKind Kind { get; }

    internal string Title { get; }

    internal string Question { get; }

    internal JsonObject Fields { get; }

    internal HashSet<string>? Chosen { get; }
}

using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Radzen;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>Asks for the reason for an action, and then takes it.</summary>
internal sealed class Prompts(DialogService dialogs)
{
    /// <param name="title">Never users' text, which the library would take as markup.</param>
    /// <param name="question">What is about to happen.</param>
    public Task AskAsync(Snapshot snapshot, PortfolioAction action, string title, string question) =>
        dialogs.OpenAsync<ActionDialog>(
            title,
            new() { [nameof(ActionDialog.Prompt)] = new Prompt(snapshot, action, title, question) },
            new DialogOptions { Width = "min(34rem, 94vw)" });
}

/// <summary>What a dialog asks. It is public only because a component's parameters must be.</summary>
public sealed class Prompt
{
    internal Prompt(Snapshot snapshot, PortfolioAction action, string title, string question) =>
        (Snapshot, Action, Title, Question) = (snapshot, action, title, question);

    internal Snapshot Snapshot { get; }

    /// <summary>An <see cref="AcceptProposal"/> with starts shows tasks to tick, with those ticked at first.</summary>
    internal PortfolioAction Action { get; }

    internal string Title { get; }

    internal string Question { get; }
}

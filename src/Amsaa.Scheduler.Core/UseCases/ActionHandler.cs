using System.Diagnostics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.UseCases;

/// <summary>Where people's actions and revisions come in. Each call returns only once its event is stored, and gives null for an unknown portfolio.</summary>
public sealed class ActionHandler(Journal journal, Forecaster forecaster, Decider decider, Dispatcher dispatcher, ILogger<ActionHandler> logger)
{
    /// <param name="preview">Judges the action and stores nothing.</param>
    /// <returns>No event if things were already as asked.</returns>
    /// <exception cref="RefusedException">The action does not fit the state.</exception>
    public async Task<(PortfolioState State, PortfolioEvent? Event)?> ActAsync(
        string id, ActionKind kind, ActionRequest request, string actor, bool preview, CancellationToken cancellation)
    {
        using Activity? span = Traces.Start("act", id);
        if ((await journal.ReadAsync(id, cancellation)).State is not { } state)
        {
            return null;
        }

        // A pin is priced before its turn at the log, since that can take seconds.
        DateTimeOffset asked = journal.NowFor(state);
        PortfolioEvent? foreseen = ActionRules.Judge(state, kind, request, asked);
        OverrideCost? cost = foreseen is TaskPinned priced ? await forecaster.CostOfAsync(state, priced, asked, cancellation) : null;
        PortfolioEvent? WithCost(PortfolioEvent? fact) => fact is TaskPinned pin && pin == foreseen ? pin with { ExpectedCost = cost } : fact;
        return preview ? (state, WithCost(foreseen)) : await StoreAsync(id, actor, (latest, now) => WithCost(ActionRules.Judge(latest, kind, request, now)), cancellation);
    }

    /// <param name="seen">The last version that the editor knew of. Null overwrites whatever is there.</param>
    /// <exception cref="RevisionRefusedException">It is out of date, or contradicts the work done.</exception>
    public Task<(PortfolioState State, PortfolioEvent? Event)?> ReviseAsync(string id, Portfolio revised, long? seen, string reason, string actor, CancellationToken cancellation) =>
        StoreAsync(
            id,
            actor,
            (latest, _) =>
            {
                if (Revisions.IsSame(latest, revised))
                {
                    return null;
                }

                if (seen < latest.Revision || seen > latest.Version)
                {
                    throw new RevisionRefusedException(latest.Revision, []);
                }

                latest.RefuseIfArchived();
                return Revisions.Check(latest, revised) is [_, ..] problems
                    ? throw new RevisionRefusedException(latest.Revision, problems)
                    : new PortfolioRevised(reason, revised with { Start = latest.Portfolio.Start });
            },
            cancellation);

    private async Task<(PortfolioState State, PortfolioEvent? Event)?> StoreAsync(
        string id, string actor, Func<PortfolioState, DateTimeOffset, PortfolioEvent?> judge, CancellationToken cancellation)
    {
        (FoldedLog head, IReadOnlyList<PortfolioEvent> appended) = await journal.AppendAsync(
            id, actor, (latest, now) => latest.State is { } state && judge(state, now) is { } fact ? [fact] : [], cancellation);
        if (appended is not [var stored])
        {
            return head.State is null ? null : (head.State, null);
        }

        string name = EventJson.NameOf(stored);
        logger.Acted(new(id), name, head.Chain.Version, new(actor));
        decider.Wake(id);
        dispatcher.Wake(id);
        return (head.State ?? throw new UnreachableException(), stored);
    }
}

/// <param name="problems">Empty when the fault is that someone else has revised the portfolio first.</param>
public sealed class RevisionRefusedException(long revision, ImmutableArray<InputProblem> problems) : Exception("The revision is refused.")
{
    public long Revision => revision;

    public ImmutableArray<InputProblem> Problems => problems;
}

using System.Diagnostics;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.UseCases;

/// <param name="Event">Null if things were already as asked.</param>
public sealed record ActionOutcome(PortfolioState State, PortfolioEvent? Event);

/// <summary>Takes people's actions. A call returns once its event is stored. Null means no such portfolio.</summary>
public sealed class ActionHandler(
    Journal journal, Forecaster forecaster, Decider decider, Dispatcher dispatcher, ILogger<ActionHandler> logger)
{
    /// <param name="preview">Judges the action and stores nothing.</param>
    /// <exception cref="Domain.Rules.RefusedException">The action does not fit the state.</exception>
    public async Task<ActionOutcome?> ActAsync(
        string id, PortfolioAction action, string actor, bool preview, CancellationToken cancellation)
    {
        using Activity? span = Traces.Start("act", id);
        if ((await journal.ReadAsync(id, cancellation)).State is not { } state)
        {
            return null;
        }

        // A pin is priced before its turn at the log, since that can take seconds.
        DateTimeOffset asked = journal.NowFor(state);
        PortfolioEvent? foreseen = ActionRules.Judge(state, action, asked);
        OverrideCost? cost = foreseen is TaskPinned priced
            ? await forecaster.CostOfAsync(state, priced, asked, cancellation)
            : null;
        if (preview)
        {
            return new ActionOutcome(state, WithCost(foreseen));
        }

        return await StoreAsync(
            id, actor, (latest, now) => WithCost(ActionRules.Judge(latest, action, now)), cancellation);

        PortfolioEvent? WithCost(PortfolioEvent? fact) =>
            fact is TaskPinned pin && pin == foreseen ? pin with { ExpectedCost = cost } : fact;
    }

    internal async Task<ActionOutcome?> StoreAsync(
        string id,
        string actor,
        Func<PortfolioState, DateTimeOffset, PortfolioEvent?> judge,
        CancellationToken cancellation)
    {
        (FoldedLog log, IReadOnlyList<PortfolioEvent> appended) = await journal.AppendAsync(
            id,
            actor,
            (latest, now) => latest.State is { } known && judge(known, now) is { } fact ? [fact] : [],
            cancellation);
        if (appended is [var stored])
        {
            string name = EventJson.NameOf(stored);
            logger.Acted(new(id), name, log.Chain.Version, new(actor));
            decider.Wake(id);
            dispatcher.Wake(id);
        }

        return log.State is { } state ? new ActionOutcome(state, appended.SingleOrDefault()) : null;
    }
}

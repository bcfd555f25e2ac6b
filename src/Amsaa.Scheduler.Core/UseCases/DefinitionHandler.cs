using System.Diagnostics;
using System.Text;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.UseCases;

public enum DefineResult
{
    Created,
    Unchanged,

    /// <summary>The id belongs to a portfolio with other content.</summary>
    Conflict,
}

/// <summary>Defines and revises portfolios, and declares their labs' queues.</summary>
public sealed class DefinitionHandler(
    Journal journal, ActionHandler actions, Decider decider, Dispatcher dispatcher, ILogger<DefinitionHandler> logger)
{
    private const int LongestIdBytes = 1_000;

    /// <summary>Says why a portfolio with this id could not be reached by a URL. Null when it could.</summary>
    public static string? FaultInId(string id)
    {
        bool isReachable = !string.IsNullOrWhiteSpace(id) && id is not ("." or "..") && !id.Any(char.IsControl);
        return isReachable && Encoding.UTF8.GetByteCount(id) <= LongestIdBytes
            ? null
            : $"{UserText.Quote(id)} cannot be a portfolio's id. Use up to {LongestIdBytes} bytes of text "
                + "with no control characters, other than \".\" and \"..\".";
    }

    public async Task<(DefineResult Result, PortfolioState State)> DefineAsync(
        string id, Portfolio portfolio, string actor, CancellationToken cancellation)
    {
        (DefineResult result, PortfolioState state) = await StoreAsync(id, portfolio, actor, cancellation);
        if (result != DefineResult.Conflict)
        {
            await dispatcher.TryDeclareAsync(id, cancellation);
        }

        return (result, state);
    }

    /// <summary>Defines it and leaves the queues for later, as a daemon must that has not yet started.</summary>
    public async Task<(DefineResult Result, PortfolioState State)> StoreAsync(
        string id, Portfolio portfolio, string actor, CancellationToken cancellation)
    {
        (FoldedLog log, IReadOnlyList<PortfolioEvent> appended) = await journal.AppendAsync(
            id,
            actor,
            (latest, now) => latest.State is null ? [new PortfolioDefined(portfolio.Start ?? now, portfolio)] : [],
            cancellation);
        PortfolioState state = log.State ?? throw new UnreachableException();
        if (appended.Count == 0)
        {
            return (Revisions.IsSame(state, portfolio) ? DefineResult.Unchanged : DefineResult.Conflict, state);
        }

        logger.PortfolioDefined(new(id), portfolio.Projects.Length, portfolio.Labs.Length);
        decider.Wake(id);
        return (DefineResult.Created, state);
    }

    /// <returns>Null for an unknown portfolio.</returns>
    /// <exception cref="RevisionRefusedException">It is out of date, or contradicts the work done.</exception>
    public async Task<PortfolioState?> ReviseAsync(
        string id, RevisePortfolio revision, string actor, CancellationToken cancellation)
    {
        ActionOutcome? outcome =
            await actions.StoreAsync(id, actor, (latest, _) => Revisions.Judge(latest, revision), cancellation);
        if (outcome is not null)
        {
            await dispatcher.TryDeclareAsync(id, cancellation);
        }

        return outcome?.State;
    }
}

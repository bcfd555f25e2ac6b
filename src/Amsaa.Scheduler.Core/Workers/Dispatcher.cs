using System.Collections.Concurrent;
using System.Diagnostics;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Sends each stored command and notice until the broker confirms it.</summary>
/// <param name="queues">Null when there is no broker, and labs fetch their commands over HTTP.</param>
public sealed class Dispatcher(
    Journal journal,
    TimeProvider clock,
    DaemonMetrics metrics,
    ILogger<Dispatcher> logger,
    ICommandQueues? queues = null) : PortfolioWorker(logger)
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(5);

    // By portfolio and lab: when its queue was last found intact.
    private readonly ConcurrentDictionary<string, Dictionary<LabId, long>> _checked = new();

    // By portfolio: the revision whose labs have queues.
    private readonly ConcurrentDictionary<string, long> _declared = new();

    public bool HasBroker => queues is not null;

    /// <summary>Lets labs listen before their first commands. If that fails now, the next round does it.</summary>
    internal async Task TryDeclareAsync(string portfolio, CancellationToken cancellation)
    {
        try
        {
            if (queues is not null && (await journal.ReadAsync(portfolio, cancellation)).State is { } state)
            {
                await DeclareAsync(queues, portfolio, state, cancellation);
            }
        }
        catch (Exception error)
            when (error is BrokerUnavailableException or StoreUnavailableException or LogDamagedException)
        {
            Wake(portfolio);
        }
    }

    /// <summary>After a reconnection, the broker may have lost its queues, and commands may be waiting.</summary>
    public void Reconnected()
    {
        _declared.Clear();
        _checked.Clear();
        foreach (string portfolio in journal.Loaded.Select(loaded => loaded.Portfolio).Order(StringComparer.Ordinal))
        {
            Wake(portfolio);
        }
    }

    protected override async Task WorkAsync(string portfolio, CancellationToken stopping)
    {
        if (queues is not { IsConnected: true }
            || (await journal.ReadAsync(portfolio, stopping)).State is not { } state)
        {
            return;
        }

        ILookup<LabId, Attempt> open = OpenByLab(state);
        IEnumerable<LabId> labs = state.Notices.Values.Select(notice => notice.Lab).Union(open.Select(lab => lab.Key));

        // One lab's full queue must not hold up the others.
        BrokerUnavailableException? failure = null;
        foreach (LabId lab in labs)
        {
            var queue = new LabQueue(queues, portfolio, lab);
            try
            {
                if (await IsIntactAsync(queue, stopping))
                {
                    await SendUnsentAsync(queue, state, open[lab], stopping);
                }
                else
                {
                    await queues.RefillAsync(queue.Name, () => SendAllAsync(queue, stopping), stopping);
                }
            }
            catch (BrokerUnavailableException error)
            {
                failure ??= error;
            }
        }

        if (open.Count == 0)
        {
            _checked.TryRemove(portfolio, out _);
        }

        await DeclareAsync(queues, portfolio, state, stopping);
        if (failure is not null)
        {
            throw failure;
        }
    }

    private static ILookup<LabId, Attempt> OpenByLab(PortfolioState state) =>
        state.Running.Where(attempt => !attempt.IsAdopted).ToLookup(attempt => attempt.Lab);

    /// <summary>What a deleted queue may have held: the lab's last cancellation, and its open command.</summary>
    private static IEnumerable<IMessageToLab> MessagesLostWith(LabQueue queue, PortfolioState state)
    {
        Attempt[] sent =
        [
            .. state.ProjectsInOrder
                .SelectMany(project => project.Attempts)
                .Where(attempt => attempt.Lab == queue.Lab && attempt.DispatchedAt is not null),
        ];
        if (sent.MaxBy(attempt => attempt.End?.At) is { } last)
        {
            bool isStillUnsent = state.Notices.Values.Any(notice => notice.CancelledCommand == last.CommandId);
            if (!isStillUnsent && CancelTaskCommand.Of(queue.Portfolio, last) is { } cancel)
            {
                yield return cancel;
            }
        }

        foreach (Attempt attempt in sent.Where(attempt => attempt.End is null))
        {
            yield return StartTaskCommand.Of(queue.Portfolio, attempt);
        }
    }

    private static IMessageToLab MessageForNotice(string portfolio, PortfolioState state, long version)
    {
        LabNotice notice = state.Notices[version];
        if (notice.Rejection is { } rejected)
        {
            return RejectionNotice.Of(portfolio, version, notice, rejected);
        }

        Attempt cancelled = state.AttemptOf(notice.CancelledCommand ?? "") ?? throw new UnreachableException();
        return CancelTaskCommand.Of(portfolio, cancelled) ?? throw new UnreachableException();
    }

    private async Task<bool> IsIntactAsync(LabQueue queue, CancellationToken stopping)
    {
        Dictionary<LabId, long> checkedAt = _checked.GetOrAdd(queue.Portfolio, _ => []);
        if (checkedAt.TryGetValue(queue.Lab, out long last) && clock.GetElapsedTime(last) < CheckInterval)
        {
            return true;
        }

        if (!await queue.Broker.IsIntactAsync(queue.Name, stopping))
        {
            return false;
        }

        checkedAt[queue.Lab] = clock.GetTimestamp();
        return true;
    }

    private async Task SendAllAsync(LabQueue queue, CancellationToken stopping)
    {
        // Another replica may have sent more since the round began.
        FoldedLog latest = await journal.ReadAsync(queue.Portfolio, stopping);
        PortfolioState state = latest.State ?? throw new UnreachableException();
        foreach (IMessageToLab message in MessagesLostWith(queue, state))
        {
            await queue.SendAsync(message, stopping);
            logger.SentAgain(queue.Name, new(message.MessageId));
        }

        // These too must go before the queue is marked as intact. Another replica may have sent one to the deleted
        // queue, and be about to record it as sent.
        await SendUnsentAsync(queue, state, OpenByLab(state)[queue.Lab], stopping);
    }

    private async Task SendUnsentAsync(
        LabQueue queue, PortfolioState state, IEnumerable<Attempt> open, CancellationToken stopping)
    {
        // A lab must hear that one task is off before it is told to start the next.
        foreach ((long version, _) in state.Notices.Where(notice => notice.Value.Lab == queue.Lab))
        {
            await NotifyAsync(queue, state, version, stopping);
        }

        foreach (Attempt attempt in open.Where(attempt => attempt.DispatchedAt is null))
        {
            await CommandAsync(queue, attempt, stopping);
        }
    }

    private async Task CommandAsync(LabQueue queue, Attempt attempt, CancellationToken stopping)
    {
        using Activity? span = Traces.Start("dispatch", queue.Portfolio, attempt.Trace);
        await queue.SendAsync(StartTaskCommand.Of(queue.Portfolio, attempt), stopping);
        metrics.CommandsSent.Add(1);
        await journal.AppendAsync(queue.Portfolio, Actors.Daemon, RecordOnce, stopping);

        IReadOnlyList<PortfolioEvent> RecordOnce(FoldedLog latest, DateTimeOffset now) =>
            latest.State?.AttemptOf(attempt.CommandId) is { DispatchedAt: null }
                ? [new CommandDispatched(attempt.CommandId, queue.Name)]
                : [];
    }

    private async Task NotifyAsync(LabQueue queue, PortfolioState state, long version, CancellationToken stopping)
    {
        await queue.SendAsync(MessageForNotice(queue.Portfolio, state, version), stopping);
        await journal.AppendAsync(queue.Portfolio, Actors.Daemon, RecordOnce, stopping);

        IReadOnlyList<PortfolioEvent> RecordOnce(FoldedLog latest, DateTimeOffset now) =>
            latest.State?.Notices.ContainsKey(version) is true ? [new LabNotified(version, queue.Name)] : [];
    }

    private async Task DeclareAsync(
        ICommandQueues broker, string portfolio, PortfolioState state, CancellationToken cancellation)
    {
        if (_declared.GetValueOrDefault(portfolio) != state.Revision && state.ManualStatus != ManualStatus.Closed)
        {
            foreach (Lab lab in state.Portfolio.Labs)
            {
                await broker.DeclareAsync(QueueNames.Commands(portfolio, lab.Id), cancellation);
            }

            _declared[portfolio] = state.Revision;
        }
    }

    private sealed record LabQueue(ICommandQueues Broker, string Portfolio, LabId Lab)
    {
        public string Name { get; } = QueueNames.Commands(Portfolio, Lab);

        public Task SendAsync(IMessageToLab message, CancellationToken cancellation) =>
            Broker.SendAsync(Name, message, cancellation);
    }
}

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
public sealed class Dispatcher(Journal journal, TimeProvider clock, DaemonMetrics metrics, ILogger<Dispatcher> logger, ICommandQueues? queues = null)
    : PortfolioWorker(logger)
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(5);

    // By portfolio and lab: when its queue was last found intact.
    private readonly ConcurrentDictionary<string, Dictionary<LabId, long>> _checked = new();

    // By portfolio: the revision whose labs have queues.
    private readonly ConcurrentDictionary<string, long> _declared = new();

    public bool HasBroker => queues is not null;

    /// <summary>Lets a lab listen before its first command. What the broker does not take now is left to the next round.</summary>
    public async Task TryDeclareAsync(string portfolio, CancellationToken cancellation)
    {
        try
        {
            if (queues is not null && (await journal.ReadAsync(portfolio, cancellation)).State is { } state)
            {
                await DeclareAsync(queues, portfolio, state, cancellation);
            }
        }
        catch (Exception error) when (error is BrokerUnavailableException or StoreUnavailableException or LogDamagedException)
        {
            Wake(portfolio);
        }
    }

    /// <summary>The broker behind a new connection may have lost its queues, and commands may be waiting for it.</summary>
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
        if (queues is not { IsConnected: true } || (await journal.ReadAsync(portfolio, stopping)).State is not { } state)
        {
            return;
        }

        ILookup<LabId, Attempt> open = OpenByLab(state);

        // One lab's full queue must not hold up the others.
        BrokerUnavailableException? failure = null;
        foreach (LabId lab in state.Notices.Values.Select(notice => notice.Lab).Union(open.Select(group => group.Key)))
        {
            string queue = QueueNames.Commands(portfolio, lab);
            try
            {
                await (await IsIntactAsync(queues, portfolio, lab, queue, stopping)
                    ? SendUnsentAsync(queues, portfolio, state, open[lab], lab, queue, stopping)
                    : queues.RefillAsync(queue, () => SendAllAsync(queues, portfolio, lab, queue, stopping), stopping));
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

    private static ILookup<LabId, Attempt> OpenByLab(PortfolioState state) => state.Running.Where(attempt => !attempt.IsAdopted).ToLookup(attempt => attempt.Lab);

    private async Task<bool> IsIntactAsync(ICommandQueues broker, string portfolio, LabId lab, string queue, CancellationToken stopping)
    {
        Dictionary<LabId, long> checkedAt = _checked.GetOrAdd(portfolio, _ => []);
        if (checkedAt.TryGetValue(lab, out long last) && clock.GetElapsedTime(last) < CheckInterval)
        {
            return true;
        }

        if (!await broker.IsIntactAsync(queue, stopping))
        {
            return false;
        }

        checkedAt[lab] = clock.GetTimestamp();
        return true;
    }

    /// <summary>A queue that was deleted took its messages with it, so the lab's last cancellation and its open command go again.</summary>
    private async Task SendAllAsync(ICommandQueues broker, string portfolio, LabId lab, string queue, CancellationToken stopping)
    {
        // Another replica may have sent more since the round began.
        PortfolioState state = (await journal.ReadAsync(portfolio, stopping)).State ?? throw new UnreachableException();
        Attempt[] sent = [.. state.ProjectsInOrder.SelectMany(project => project.Attempts).Where(attempt => attempt.Lab == lab && attempt.DispatchedAt is not null)];
        IMessageToLab?[] lost =
        [
            sent.MaxBy(attempt => attempt.End?.At) is { } ended && !state.Notices.Values.Any(notice => notice.CancelledCommand == ended.CommandId) ? CancelTaskCommand.Of(portfolio, ended) : null,
            .. sent.Where(attempt => attempt.End is null).Select(attempt => StartTaskCommand.Of(portfolio, attempt)),
        ];
        foreach (IMessageToLab message in lost.OfType<IMessageToLab>())
        {
            await broker.SendAsync(queue, message, stopping);
            logger.SentAgain(queue, new(message.MessageId));
        }

        // These too must come before the mark, since another replica may be about to record one that was lost as sent.
        await SendUnsentAsync(broker, portfolio, state, OpenByLab(state)[lab], lab, queue, stopping);
    }

    private async Task SendUnsentAsync(ICommandQueues broker, string portfolio, PortfolioState state, IEnumerable<Attempt> open, LabId lab, string queue, CancellationToken stopping)
    {
        // A lab must hear that one task is off before it is told to start the next.
        foreach (long version in state.Notices.Where(notice => notice.Value.Lab == lab).Select(notice => notice.Key))
        {
            await NotifyAsync(broker, portfolio, state, version, queue, stopping);
        }

        foreach (Attempt attempt in open.Where(attempt => attempt.DispatchedAt is null))
        {
            await CommandAsync(broker, portfolio, attempt, queue, stopping);
        }
    }

    private async Task CommandAsync(ICommandQueues broker, string portfolio, Attempt attempt, string queue, CancellationToken stopping)
    {
        using Activity? span = Traces.Start("dispatch", portfolio, attempt.Trace);
        await broker.SendAsync(queue, StartTaskCommand.Of(portfolio, attempt), stopping);
        metrics.CommandsSent.Add(1);
        await journal.AppendAsync(
            portfolio,
            Actors.Daemon,
            (latest, _) => latest.State?.AttemptOf(attempt.CommandId) is { DispatchedAt: null } ? [new CommandDispatched(attempt.CommandId, queue)] : [],
            stopping);
    }

    private async Task NotifyAsync(ICommandQueues broker, string portfolio, PortfolioState state, long version, string queue, CancellationToken stopping)
    {
        LabNotice notice = state.Notices[version];
        IMessageToLab message = notice.Rejection is { } rejected
            ? RejectionNotice.Of(portfolio, version, notice, rejected)
            : CancelTaskCommand.Of(portfolio, state.AttemptOf(notice.CancelledCommand ?? "") ?? throw new UnreachableException()) ?? throw new UnreachableException();
        await broker.SendAsync(queue, message, stopping);
        await journal.AppendAsync(
            portfolio, Actors.Daemon, (latest, _) => latest.State?.Notices.ContainsKey(version) is true ? [new LabNotified(version, queue)] : [], stopping);
    }

    private async Task DeclareAsync(ICommandQueues broker, string portfolio, PortfolioState state, CancellationToken cancellation)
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
}

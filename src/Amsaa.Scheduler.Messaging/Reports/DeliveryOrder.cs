using System.Runtime.CompilerServices;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>
/// Stores reports for different portfolios at the same time, and those for one portfolio in the order of the queue. The
/// client hands deliveries to many threads, so the order comes from their tags, which count from 1 on each channel.
/// </summary>
internal sealed class DeliveryOrder
{
    // A delivery that MassTransit never passes on must not hold up the rest.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(2);
    private static readonly ConditionalWeakTable<object, DeliveryOrder> ByChannel = [];

    private readonly Lock _lock = new();
    private readonly Dictionary<ulong, TaskCompletionSource> _arrivedEarly = [];
    private readonly Dictionary<string, Task> _lastOfPortfolio = [];
    private ulong _nextTag = 1;
    private Task _allSoFar = Task.CompletedTask;

    public static DeliveryOrder On(object channel) => ByChannel.GetOrCreateValue(channel);

    /// <summary>Runs the work once all earlier deliveries for its portfolio are done.</summary>
    /// <param name="work">Is given a task that ends when the earlier deliveries of every portfolio are done.</param>
    public async Task RunAsync(ulong tag, string portfolio, Func<Task, Task> work)
    {
        await EarlierTagsArrived(tag).WaitAsync(LongestGap).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        (Task earlierOfPortfolio, Task allEarlier) = Enqueue(tag, portfolio, done.Task);
        try
        {
            await earlierOfPortfolio;
            await work(allEarlier);
        }
        finally
        {
            lock (_lock)
            {
                if (_lastOfPortfolio[portfolio] == done.Task)
                {
                    _lastOfPortfolio.Remove(portfolio);
                }
            }

            done.SetResult();
        }
    }

    private Task EarlierTagsArrived(ulong tag)
    {
        lock (_lock)
        {
            if (tag <= _nextTag)
            {
                return Task.CompletedTask;
            }

            var arrived = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            _arrivedEarly[tag] = arrived;
            return arrived.Task;
        }
    }

    private (Task EarlierOfPortfolio, Task AllEarlier) Enqueue(ulong tag, string portfolio, Task done)
    {
        lock (_lock)
        {
            Task earlierOfPortfolio = _lastOfPortfolio.GetValueOrDefault(portfolio, Task.CompletedTask);
            Task allEarlier = _allSoFar;
            _lastOfPortfolio[portfolio] = done;
            _allSoFar = Task.WhenAll(allEarlier, done);
            _nextTag = Math.Max(_nextTag, tag + 1);
            _arrivedEarly.Remove(tag);
            _arrivedEarly.GetValueOrDefault(_nextTag)?.TrySetResult();
            return (earlierOfPortfolio, allEarlier);
        }
    }
}

using System.Runtime.CompilerServices;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>
/// Lets reports for different portfolios be stored at once, and those for one in the order of the queue. The client hands
/// deliveries to many threads, so that order is taken back from their tags, which count up from 1 on each channel.
/// </summary>
internal sealed class DeliveryOrder
{
    // A delivery that MassTransit never passes on must not hold up the rest.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(2);
    private static readonly ConditionalWeakTable<object, DeliveryOrder> ByChannel = [];

    private readonly Lock _lock = new();
    private readonly Dictionary<ulong, TaskCompletionSource> _early = [];
    private readonly Dictionary<string, Task> _lastOf = [];
    private ulong _next = 1;
    private Task _all = Task.CompletedTask;

    public static DeliveryOrder On(object channel) => ByChannel.GetOrCreateValue(channel);

    /// <summary>Runs the work once all earlier deliveries for its portfolio are done.</summary>
    /// <param name="work">Is given a task that ends when all earlier deliveries are done, whatever their portfolio.</param>
    public async Task RunAsync(ulong tag, string portfolio, Func<Task, Task> work)
    {
        await Arrival(tag).WaitAsync(LongestGap).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        (Task ofPortfolio, Task all) = Join(tag, portfolio, done.Task);
        try
        {
            await ofPortfolio;
            await work(all);
        }
        finally
        {
            lock (_lock)
            {
                if (_lastOf[portfolio] == done.Task)
                {
                    _lastOf.Remove(portfolio);
                }
            }

            done.SetResult();
        }
    }

    private Task Arrival(ulong tag)
    {
        lock (_lock)
        {
            return tag <= _next ? Task.CompletedTask : (_early[tag] = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    private (Task OfPortfolio, Task All) Join(ulong tag, string portfolio, Task done)
    {
        lock (_lock)
        {
            (Task, Task) earlier = (_lastOf.GetValueOrDefault(portfolio, Task.CompletedTask), _all);
            (_lastOf[portfolio], _all, _next) = (done, Task.WhenAll(_all, done), Math.Max(_next, tag + 1));
            _early.Remove(tag);
            _early.GetValueOrDefault(_next)?.TrySetResult();
            return earlier;
        }
    }
}

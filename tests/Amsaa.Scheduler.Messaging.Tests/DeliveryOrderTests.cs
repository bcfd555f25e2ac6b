using System.Collections.Concurrent;
using Amsaa.Scheduler.Messaging.Reports;

namespace Amsaa.Scheduler.Messaging.Tests;

public sealed class DeliveryOrderTests
{
    [Fact]
    public async Task Each_portfolios_reports_keep_their_order_and_a_stuck_one_holds_up_no_other()
    {
        var order = new DeliveryOrder();
        var stuck = new TaskCompletionSource();
        var done = new ConcurrentQueue<int>();
        int[] tags = [.. Enumerable.Range(1, 60)];
        new Random(1).Shuffle(tags);

        ILookup<int, Task> deliveries = tags.ToLookup(tag => tag % 3, DeliverAsync);
        await Task.WhenAll([.. deliveries[1], .. deliveries[2]]);
        Assert.Equal(40, done.Count);
        stuck.SetResult();
        await Task.WhenAll(deliveries[0]);

        Assert.All(done.GroupBy(tag => tag % 3), portfolio => Assert.Equal(portfolio.Order(), portfolio));

        Task DeliverAsync(int tag) => order.RunAsync((ulong)tag, portfolio: $"{tag % 3}", async _ =>
        {
            await (tag == 3 ? stuck.Task : Task.Delay(tag % 2));
            done.Enqueue(tag);
        });
    }

    [Fact]
    public async Task A_delivery_can_wait_for_the_earlier_ones_of_every_portfolio()
    {
        var order = new DeliveryOrder();
        var stuck = new TaskCompletionSource();
        Task first = order.RunAsync(1, "a", _ => stuck.Task);

        Task second = order.RunAsync(2, "b", allEarlier => allEarlier);

        Assert.False(second.IsCompleted);
        stuck.SetResult();
        await Task.WhenAll(first, second);
    }
}

using System.Text;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Messaging.Connection;
using MassTransit;

namespace Amsaa.Scheduler.Messaging;

/// <summary>
/// Takes work from the <see cref="PlanQueue"/>. A message is acknowledged only after the decision, so the broker gives
/// a dead replica's work to another.
/// </summary>
internal sealed class PlanConsumer(Decider decider) : IConsumer<Delivery>
{
    public Task Consume(ConsumeContext<Delivery> context)
    {
        string portfolio = Encoding.UTF8.GetString(context.ReceiveContext.GetBody());
        return decider.TakeAsync(portfolio).WaitAsync(context.CancellationToken);
    }
}

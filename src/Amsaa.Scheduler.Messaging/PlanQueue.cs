using System.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Messaging.Connection;
using MassTransit;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging;

/// <summary>The work queue that replicas take planning from. A message is a portfolio's id.</summary>
internal sealed class PlanQueue(DurableQueues queues) : IPlanRequests
{
    // Beyond this, planning here is quicker than waiting for the broker.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    public async Task<bool> TryHandOverAsync(string portfolio, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(LongestWait);
        try
        {
            await queues.PublishAsync(QueueNames.Plans, new BasicProperties(), Encoding.UTF8.GetBytes(portfolio), patience.Token);
            return true;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && (error is BrokerUnavailableException || patience.IsCancellationRequested))
        {
            return false;
        }
    }
}

/// <summary>The message is acknowledged only after the decision, so the broker gives a dead replica's work to another.</summary>
internal sealed class PlanConsumer(Decider decider) : IConsumer<Delivery>
{
    public Task Consume(ConsumeContext<Delivery> context) =>
        decider.TakeAsync(Encoding.UTF8.GetString(context.ReceiveContext.GetBody())).WaitAsync(context.CancellationToken);
}

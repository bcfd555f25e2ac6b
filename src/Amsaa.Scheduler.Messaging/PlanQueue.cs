using System.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Messaging.Connection;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging;

/// <summary>The work queue that replicas take planning from. A message is a portfolio's id.</summary>
internal sealed class PlanQueue(DurableQueues queues) : IPlanRequests
{
    // Beyond this, planning here is quicker than waiting for the broker.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    public async Task<bool> TryHandOverAsync(string portfolio, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(LongestWait);
        try
        {
            byte[] body = Encoding.UTF8.GetBytes(portfolio);
            await queues.PublishAsync(QueueNames.Plans, new BasicProperties(), body, timeout.Token);
            return true;
        }
        catch (Exception error) when (
            !cancellation.IsCancellationRequested
            && (error is BrokerUnavailableException || timeout.IsCancellationRequested))
        {
            return false;
        }
    }
}

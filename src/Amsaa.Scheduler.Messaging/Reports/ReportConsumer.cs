using System.Diagnostics;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Messaging.Connection;
using Amsaa.Scheduler.Storage;
using MassTransit;
using MassTransit.RabbitMqTransport;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>Returning acknowledges the message. Throwing puts it back in its queue.</summary>
internal sealed class ReportConsumer(
    BrokerReportHandler reports, ParkedMessages parked, TimeProvider clock, OutageLog outages) : IConsumer<Delivery>
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    public async Task Consume(ConsumeContext<Delivery> context)
    {
        RabbitMqBasicConsumeContext message = context.GetPayload<RabbitMqBasicConsumeContext>();
        using Activity? span = Traces.Start("receive", parent: message.Properties.TextHeader(Traces.Header));
        byte[] body = context.ReceiveContext.GetBody();
        ReportReadResult read = ReportReader.Read(body);
        DeliveryOrder order = DeliveryOrder.On(context.GetPayload<ChannelContext>().Channel);
        await order.RunAsync(message.DeliveryTag, read.Portfolio ?? "", async allEarlier =>
        {
            if (await TakeAsync(read, message.Properties.UserId, context.CancellationToken) is { Fault: { } reason })
            {
                // So that messages are parked in the order in which they came.
                await allEarlier;
                await parked.ParkAsync(message.Properties, body, reason, context.CancellationToken);
            }
        });
    }

    /// <summary>An outage is not the report's fault, so it waits here unacknowledged for as long as it takes.</summary>
    private async Task<QueuedReportResult> TakeAsync(
        ReportReadResult read, string? user, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return await reports.TakeAsync(read, user, cancellation);
            }
            catch (StoreUnavailableException error)
            {
                outages.Note(error);
                await Task.Delay(RetryInterval, clock, cancellation);
            }
        }
    }
}

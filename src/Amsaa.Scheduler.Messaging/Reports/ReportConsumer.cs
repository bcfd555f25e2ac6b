using System.Diagnostics;
using System.Text;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Messaging.Connection;
using Amsaa.Scheduler.Storage;
using MassTransit;
using MassTransit.RabbitMqTransport;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>Returning acknowledges the message. Throwing puts it back in its queue.</summary>
internal sealed class ReportConsumer(QueuedReports reports, ParkedMessages parked, TimeProvider clock, OutageLog outages) : IConsumer<Delivery>
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    public async Task Consume(ConsumeContext<Delivery> context)
    {
        RabbitMqBasicConsumeContext message = context.GetPayload<RabbitMqBasicConsumeContext>();
        using Activity? span = Traces.Start("receive", parent: TraceOf(message));
        byte[] body = context.ReceiveContext.GetBody();
        ReportReadResult read = ReportReader.Read(body);
        await DeliveryOrder.On(context.GetPayload<ChannelContext>().Channel).RunAsync(message.DeliveryTag, read.Portfolio ?? "", async earlier =>
        {
            if (await TakeAsync(read, message.Properties.UserId, context.CancellationToken) is { Fault: { } reason })
            {
                await earlier;
                await parked.ParkAsync(message.Properties, body, reason, context.CancellationToken);
            }
        });
    }

    /// <summary>An outage is not the report's fault, so it waits here unacknowledged for as long as it takes.</summary>
    private async Task<QueuedReportResult> TakeAsync(ReportReadResult read, string? user, CancellationToken cancellation)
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

    private static string? TraceOf(RabbitMqBasicConsumeContext message) =>
        message.Properties.Headers is { } headers && headers.TryGetValue(Traces.Header, out object? value) && value is byte[] utf8 ? Encoding.UTF8.GetString(utf8) : null;
}

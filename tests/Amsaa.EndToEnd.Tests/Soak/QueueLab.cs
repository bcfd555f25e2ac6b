using System.Text.Json.Nodes;
using System.Threading.Channels;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.EndToEnd.Tests.Soak;

/// <summary>A plain AMQP lab, which connects again whenever the broker has gone.</summary>
internal sealed class QueueLab(VirtualHost host, string queue, Workload workload)
{
    private readonly Channel<JsonNode> _worklist = Channel.CreateUnbounded<JsonNode>();
    private volatile AmqpClient? _client;

    /// <summary>Ends only by being stopped, or by a fault that is not an outage.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var both = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] halves = [ListenAsync(both.Token), WorkAsync(both.Token)];
        await Task.WhenAny(halves);
        await both.CancelAsync();
        await Task.WhenAll(halves);
    }

    private async Task ListenAsync(CancellationToken stop)
    {
        while (true)
        {
            await TryAsync(async () =>
            {
                await using AmqpClient client = await host.ConnectAsync();
                var consumer = new AsyncEventingBasicConsumer(client.Channel);
                consumer.ReceivedAsync += async (_, delivery) =>
                {
                    JsonNode command = JsonNode.Parse(delivery.Body.Span)!;
                    workload.Receive(command);
                    _worklist.Writer.TryWrite(command);
                    await client.Channel.BasicAckAsync(delivery.DeliveryTag, multiple: false, stop);
                };
                await client.Channel.BasicConsumeAsync(queue, autoAck: false, consumer, stop);
                _client = client;
                while (client.Channel.IsOpen)
                {
                    await Workload.PauseAsync(stop);
                }
            });
            await Workload.PauseAsync(stop);
        }
    }

    private async Task WorkAsync(CancellationToken stop)
    {
        await foreach (JsonNode command in _worklist.Reader.ReadAllAsync(stop))
        {
            await workload.DoAsync(command, TryReportAsync, stop);
        }
    }

    private async Task<bool> TryReportAsync(object report) =>
        _client is { } client && await TryAsync(() => client.ReportAsync(report));

    private static bool IsOutage(Exception error) =>
        error is RabbitMQClientException or IOException or ObjectDisposedException or OperationCanceledException;

    private static async Task<bool> TryAsync(Func<Task> useBroker)
    {
        try
        {
            await useBroker();
            return true;
        }
        catch (Exception error) when (IsOutage(error))
        {
            return false;
        }
    }
}

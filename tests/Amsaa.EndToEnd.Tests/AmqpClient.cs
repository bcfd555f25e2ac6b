using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

/// <summary>A plain AMQP client, which knows the names in docs/labs.md and nothing of MassTransit.</summary>
internal sealed class AmqpClient(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public const string Parked = "amsaa.reports_error";

    public IChannel Channel => channel;

    public static async Task<AmqpClient> ConnectAsync(IBroker broker)
    {
        IConnection connection = await new ConnectionFactory { Uri = new Uri(broker.Url), AutomaticRecoveryEnabled = false }.CreateConnectionAsync();
        return new AmqpClient(connection, await connection.CreateChannelAsync(new CreateChannelOptions(true, true)));
    }

    /// <summary>Returns once the broker has confirmed it.</summary>
    public async Task ReportAsync(object report, BasicProperties? properties = null)
    {
        properties ??= new BasicProperties();
        properties.Persistent = true;
        await channel.BasicPublishAsync("amsaa.reports", "", mandatory: true, properties, Encoding.UTF8.GetBytes(report as string ?? JsonSerializer.Serialize(report)));
    }

    public async Task<BasicGetResult> TakeAsync(string queue)
    {
        BasicGetResult? message = null;
        await Eventually.HoldsAsync(async () => (message = await channel.BasicGetAsync(queue, autoAck: true)) is not null, () => $"a message in {queue}");
        return message!;
    }

    public Task WaitForQueueAsync(string queue) => Eventually.HoldsAsync(
        async () =>
        {
            // The broker closes a channel that asks for a queue that is not there.
            await using IChannel asking = await connection.CreateChannelAsync();
            return await Record.ExceptionAsync(() => asking.QueueDeclarePassiveAsync(queue)) is null;
        },
        () => $"the queue {queue}");

    public async Task<JsonNode[]> TakeCommandsAsync(IEnumerable<string> queues)
    {
        List<JsonNode> commands = [];
        foreach (string queue in queues)
        {
            while (await channel.BasicGetAsync(queue, autoAck: true) is { } message)
            {
                commands.Add(JsonNode.Parse(message.Body.Span)!);
            }
        }

        return [.. commands];
    }

    public async ValueTask DisposeAsync()
    {
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }
}

/// <summary>These tests share one broker, and so one reports queue, so they run one at a time.</summary>
[CollectionDefinition]
public sealed class SharedBroker : ICollectionFixture<BrokerFixture>;

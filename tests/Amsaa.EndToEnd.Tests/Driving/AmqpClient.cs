using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>A plain AMQP client, which knows the names in docs/labs.md and nothing of MassTransit.</summary>
internal sealed class AmqpClient(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public const string Reports = "amsaa.reports";
    public const string Parked = "amsaa.reports_error";

    public IChannel Channel => channel;

    /// <summary>The command queue of "Lab 1", "Lab 2" and so on, for a portfolio whose id needs no escaping.</summary>
    public static string QueueOf(string portfolio, int lab) => $"amsaa.commands.{portfolio}.Lab_20{lab}";

    public static async Task<AmqpClient> ConnectAsync(string url)
    {
        var factory = new ConnectionFactory { Uri = new Uri(url), AutomaticRecoveryEnabled = false };
        IConnection connection = await factory.CreateConnectionAsync();
        return new AmqpClient(connection, await OpenChannelAsync(connection));
    }

    /// <summary>Another channel, for a request that the broker may answer by closing it.</summary>
    public Task<IChannel> OpenChannelAsync() => OpenChannelAsync(connection);

    /// <summary>Returns once the broker has confirmed it.</summary>
    public async Task ReportAsync(object report, BasicProperties? properties = null)
    {
        properties ??= new BasicProperties();
        properties.Persistent = true;
        byte[] body = Encoding.UTF8.GetBytes(report as string ?? JsonSerializer.Serialize(report));
        await channel.BasicPublishAsync(Reports, "", mandatory: true, properties, body);
    }

    /// <summary>Waits for the queue's next message.</summary>
    public Task<BasicGetResult> TakeAsync(string queue) => Eventually.GetAsync(
        () => channel.BasicGetAsync(queue, autoAck: true),
        message => message is not null,
        _ => $"a message in {queue}");

    public async Task<JsonNode> TakeJsonAsync(string queue) => JsonNode.Parse((await TakeAsync(queue)).Body.Span)!;

    /// <summary>All that the queues hold now, one queue after another.</summary>
    public async Task<JsonNode[]> DrainAsync(params IEnumerable<string> queues)
    {
        List<JsonNode> messages = [];
        foreach (string queue in queues)
        {
            while (await channel.BasicGetAsync(queue, autoAck: true) is { } message)
            {
                messages.Add(JsonNode.Parse(message.Body.Span)!);
            }
        }

        return [.. messages];
    }

    public Task DeclareQuorumQueueAsync(string queue, int? deliveryLimit = null)
    {
        Dictionary<string, object?> arguments = new() { ["x-queue-type"] = "quorum" };
        if (deliveryLimit is not null)
        {
            arguments["x-delivery-limit"] = deliveryLimit;
        }

        return channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false, arguments);
    }

    public Task DeleteQueueAsync(string queue) => channel.QueueDeleteAsync(queue);

    public async Task<bool> HasQueueAsync(string queue)
    {
        await using IChannel asking = await OpenChannelAsync();
        return await Record.ExceptionAsync(() => asking.QueueDeclarePassiveAsync(queue)) is null;
    }

    public async ValueTask DisposeAsync()
    {
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    private static Task<IChannel> OpenChannelAsync(IConnection connection) => connection.CreateChannelAsync(
        new CreateChannelOptions(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true));
}

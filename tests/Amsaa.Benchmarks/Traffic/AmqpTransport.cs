using System.Collections.Concurrent;
using System.Text.Json;
using System.Threading.Channels;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Amsaa.Benchmarks.Traffic;

/// <summary>Persistent, confirmed reports, and commands that are acknowledged one by one.</summary>
internal sealed class AmqpTransport(IChannel reports, IChannel commands) : ILabTransport
{
    private readonly ConcurrentDictionary<string, Channel<Command>> _received = new();

    public async Task ListenAsync(string portfolio)
    {
        Channel<Command> received = Channel.CreateUnbounded<Command>();
        _received[portfolio] = received;
        var consumer = new AsyncEventingBasicConsumer(commands);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            Command command = JsonSerializer.Deserialize<Command>(delivery.Body.Span, JsonSerializerOptions.Web)!;
            received.Writer.TryWrite(command);
            await commands.BasicAckAsync(delivery.DeliveryTag, multiple: false);
        };
        for (int lab = 0; lab < Pipelines.Labs; lab++)
        {
            await commands.BasicConsumeAsync(QueueNames.Commands(portfolio, $"lab-{lab}"), autoAck: false, consumer);
        }
    }

    public async Task ReportAsync(string portfolio, byte[] report)
    {
        var properties = new BasicProperties { Persistent = true };
        await reports.BasicPublishAsync(QueueNames.Reports, "", mandatory: true, properties, report);
    }

    public async Task<Command> NextAsync(string portfolio, IReadOnlyCollection<Command> known) =>
        await _received[portfolio].Reader.ReadAllAsync().FirstAsync(command => !known.Contains(command));
}

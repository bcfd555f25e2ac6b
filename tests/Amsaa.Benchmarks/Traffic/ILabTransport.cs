using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json;
using System.Threading.Channels;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Amsaa.Benchmarks.Traffic;

internal sealed record Command(string CommandId, string Project, string Task);

/// <summary>How a portfolio's labs speak to the daemon.</summary>
internal interface ILink
{
    Task ListenAsync(string portfolio);

    /// <summary>Returns once the report is acknowledged.</summary>
    Task ReportAsync(string portfolio, byte[] report);

    /// <summary>Waits for a command other than these.</summary>
    Task<Command> NextAsync(string portfolio, IReadOnlyCollection<Command> known);
}

internal sealed class HttpLink(HttpClient http) : ILink
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(4);

    public Task ListenAsync(string portfolio) => Task.CompletedTask;

    public async Task ReportAsync(string portfolio, byte[] report)
    {
        using HttpResponseMessage response = await http.PostAsync($"{portfolio}/reports", new ByteArrayContent(report));
        response.EnsureSuccessStatusCode();
    }

    public async Task<Command> NextAsync(string portfolio, IReadOnlyCollection<Command> known)
    {
        while (true)
        {
            await Task.Delay(PollInterval);
            if ((await http.GetFromJsonAsync<Command[]>($"{portfolio}/commands"))!.Except(known).FirstOrDefault() is { } next)
            {
                return next;
            }
        }
    }
}

/// <summary>Persistent, confirmed reports, and commands that are acknowledged one by one.</summary>
internal sealed class AmqpLink(IChannel reports, IChannel commands) : ILink
{
    private readonly ConcurrentDictionary<string, Channel<Command>> _heard = new();

    public async Task ListenAsync(string portfolio)
    {
        Channel<Command> heard = _heard[portfolio] = Channel.CreateUnbounded<Command>();
        var consumer = new AsyncEventingBasicConsumer(commands);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            heard.Writer.TryWrite(JsonSerializer.Deserialize<Command>(delivery.Body.Span, JsonSerializerOptions.Web)!);
            await commands.BasicAckAsync(delivery.DeliveryTag, multiple: false);
        };
        for (int lab = 0; lab < Pipelines.Labs; lab++)
        {
            await commands.BasicConsumeAsync(QueueNames.Commands(portfolio, $"lab-{lab}"), autoAck: false, consumer);
        }
    }

    public async Task ReportAsync(string portfolio, byte[] report) =>
        await reports.BasicPublishAsync(QueueNames.Reports, "", mandatory: true, new BasicProperties { Persistent = true }, report);

    public async Task<Command> NextAsync(string portfolio, IReadOnlyCollection<Command> known) =>
        await _heard[portfolio].Reader.ReadAllAsync().FirstAsync(command => !known.Contains(command));
}

using Amsaa.Testing.Brokers;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

internal static class BrokerDaemons
{
    /// <summary>Each test starts without the reports of the one before.</summary>
    public static async Task ClearAsync(this IBroker broker)
    {
        await using AmqpClient cleaner = await AmqpClient.ConnectAsync(broker);
        await cleaner.Channel.QueueDeleteAsync("amsaa.reports");
        await cleaner.Channel.QueueDeleteAsync(AmqpClient.Parked);
    }

    /// <summary>A daemon that is ready, on this broker.</summary>
    public static async Task<ServedDaemon> ServeAsync(this IBroker broker)
    {
        await broker.ClearAsync();
        var daemon = new ServedDaemon("--broker", broker.Url, "--planner", "priority", "--deadline", "20ms");
        try
        {
            await daemon.StartAsync();
            await daemon.WaitForReadinessAsync();
            return daemon;
        }
        catch
        {
            await daemon.DisposeAsync();
            throw;
        }
    }
}

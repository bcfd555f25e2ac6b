using Amsaa.Testing.Brokers;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>One test's part of a broker.</summary>
/// <param name="Path">What follows the port in its address.</param>
internal sealed record VirtualHost(IBroker Broker, string Path)
{
    /// <summary>What <c>--broker</c> takes.</summary>
    public string Url => Broker.Url + Path;

    public string User => new Uri(Url).UserInfo.Split(':')[0];

    public Task<AmqpClient> ConnectAsync() => AmqpClient.ConnectAsync(Url);

    /// <summary>A daemon with the quickest planner, not yet started.</summary>
    public ServedDaemon NewDaemon() => new("--broker", Url, "--planner", "priority", "--deadline", "20ms");

    /// <summary>A daemon with the quickest planner, started and ready.</summary>
    public async Task<ServedDaemon> ServeAsync()
    {
        ServedDaemon daemon = NewDaemon();
        try
        {
            await daemon.StartReadyAsync();
            return daemon;
        }
        catch
        {
            await daemon.DisposeAsync();
            throw;
        }
    }
}

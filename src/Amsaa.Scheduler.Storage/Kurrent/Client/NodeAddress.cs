using System.Globalization;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

public sealed record NodeAddress
{
    public NodeAddress(string host, int port) => (Host, Port) = (host.Trim('[', ']').ToLowerInvariant(), port);

    public string Host { get; }

    public int Port { get; }

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}");
}

using System.Globalization;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

public sealed record NodeAddress
{
    public NodeAddress(string host, int port)
    {
        Host = host.Trim('[', ']').ToLowerInvariant();
        Port = port;
    }

    public string Host { get; }

    public int Port { get; }

    public override string ToString()
    {
        bool isIPv6 = Host.Contains(':', StringComparison.Ordinal);
        string host = isIPv6 ? $"[{Host}]" : Host;
        return string.Create(CultureInfo.InvariantCulture, $"{host}:{Port}");
    }
}

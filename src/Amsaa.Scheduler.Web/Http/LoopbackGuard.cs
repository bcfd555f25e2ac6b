using System.Net;
using System.Net.Sockets;
using Amsaa.Portfolios.Text;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>Only this machine may reach a daemon that has no authentication.</summary>
public static class LoopbackGuard
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public const string Advice =
        "The daemon has no authentication, so it listens only on 127.0.0.1, [::1] or localhost, "
        + $"such as {DefaultUrl}. To listen elsewhere, give it --keys or OIDC.";

    /// <summary>Says what is wrong with listening at <paramref name="url"/>. Null when nothing is.</summary>
    /// <param name="anywhere">The daemon has authentication.</param>
    public static string? FaultIn(string url, bool anywhere = false)
    {
        BindingAddress address;
        try
        {
            // Kestrel's own parser, so that the two cannot disagree.
            address = BindingAddress.Parse(url);
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            return $"{UserText.Quote(url)} is not a URL.";
        }

        return FaultIn(address, anywhere) is { } fault ? $"{UserText.Quote(url)} {fault}" : null;
    }

    public static bool IsHost(string host) =>
        IsLocalhost(host) || (IPAddress.TryParse(host, out IPAddress? ip) && IPAddress.IsLoopback(ip));

    /// <summary>The last guard, against any way of naming an address that the checks on settings do not know.</summary>
    public static Socket Bind(EndPoint endpoint) => endpoint is IPEndPoint ip && IPAddress.IsLoopback(ip.Address)
        ? SocketTransportOptions.CreateDefaultBoundListenSocket(endpoint)
        : throw new InvalidOperationException($"{endpoint} is not a loopback address. {Advice}");

    private static string? FaultIn(BindingAddress address, bool anywhere)
    {
        if (!anywhere && !IsHost(address.Host))
        {
            return "is not a loopback address.";
        }

        // Kestrel would take a slip such as 127.0.0.1:508O for a host's name, and listen on every interface.
        bool namesHost = address is { IsUnixPipe: false, Host: not ("*" or "+") };
        if (namesHost && Uri.CheckHostName(address.Host) == UriHostNameType.Unknown)
        {
            return "has a host or port that cannot be read.";
        }

        if (address.Scheme.ToUpperInvariant() is not ("HTTP" or "HTTPS") || address.PathBase.Length > 0)
        {
            return "must be http or https, with no path.";
        }

        if (address.Port is < 0 or > IPEndPoint.MaxPort || (IsLocalhost(address.Host) && address.Port == 0))
        {
            return "has a port that cannot be used.";
        }

        return null;
    }

    private static bool IsLocalhost(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase);
}

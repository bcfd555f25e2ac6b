using System.Diagnostics.CodeAnalysis;
using System.Net.Security;
using Amsaa.Scheduler.Core.Security;

namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>An AMQP URI. It prints without its user and password.</summary>
/// <param name="CaFile">The authorities that may vouch for the broker. Null for the system's.</param>
public sealed record BrokerAddress(
    bool Tls, string Host, ushort Port, string VirtualHost, string User, string Password, string? CaFile = null)
{
    /// <summary>Never repeats the text, which may hold a password.</summary>
    public const string Advice = "The broker's address must look like amqp://user:password@host:5672/vhost "
        + "or amqps://…[?cacertfile=PATH], with any of : / ? # @ in the password percent-encoded.";

    // RabbitMQ's own name for it.
    private const string CaQuery = "?cacertfile=";

    public static bool TryParse(string text, [NotNullWhen(true)] out BrokerAddress? address)
    {
        address = null;

        // An @ after the host means that a password's / was not encoded, and part of it would be taken for the host.
        if (!Uri.TryCreate(text, UriKind.Absolute, out Uri? uri)
            || uri is not { Scheme: "amqp" or "amqps", Host.Length: > 0, Fragment: "", Segments.Length: <= 2 }
            || uri.PathAndQuery.Contains('@', StringComparison.Ordinal)
            || (uri.Query.Length > 0 && !NamesCa(uri)))
        {
            return false;
        }

        bool tls = uri.Scheme == "amqps";
        int defaultPort = tls ? 5671 : 5672;
        ushort port = (ushort)(uri.Port > 0 ? uri.Port : defaultPort);
        (string user, string password) = LoginOf(uri);
        string virtualHost = uri.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(uri.AbsolutePath[1..]) : "/";
        string? caFile = NamesCa(uri) ? Uri.UnescapeDataString(uri.Query[CaQuery.Length..]) : null;
        address = new BrokerAddress(tls, uri.IdnHost, port, virtualHost, user, password, caFile);
        return true;
    }

    /// <summary>Null when the system's own check will do.</summary>
    public RemoteCertificateValidationCallback? LoadCertificateCheck() =>
        CaFile is null ? null : PrivateCa.Load(CaFile).Check;

    public override string ToString()
    {
        string scheme = Tls ? "amqps" : "amqp";
        string path = VirtualHost == "/" ? "" : Uri.EscapeDataString(VirtualHost);
        return $"{scheme}://{Host}:{Port}/{path}";
    }

    private static (string User, string Password) LoginOf(Uri uri)
    {
        if (uri.UserInfo.Length == 0)
        {
            return ("guest", "guest");
        }

        string[] parts = [.. uri.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        return (parts[0], parts.Length > 1 ? parts[1] : "");
    }

    private static bool NamesCa(Uri uri) =>
        uri.Scheme == "amqps"
        && uri.Query.Length > CaQuery.Length
        && uri.Query.StartsWith(CaQuery, StringComparison.Ordinal)
        && !uri.Query.Contains('&', StringComparison.Ordinal);
}

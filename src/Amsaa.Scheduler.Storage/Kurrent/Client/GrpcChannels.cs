using System.Collections.Concurrent;
using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Grpc.Net.Client;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>The connections to a cluster's nodes, with TLS, the login and keep-alive. Each is made on first use.</summary>
internal sealed class GrpcChannels : IDisposable
{
    /// <summary>Above the largest event that a server takes, so that someone else's event shows as damage, not as an outage.</summary>
    private const int LargestAnswerBytes = 17 << 20;

    private readonly ConcurrentDictionary<NodeAddress, ClusterNode> _nodes = new();
    private readonly HttpClient _http;
    private readonly string _scheme;

    public GrpcChannels(KurrentAddress address)
    {
        _scheme = address.Tls ? "https" : "http";
        _http = new HttpClient(Handler(address)) { Timeout = Timeout.InfiniteTimeSpan };
        _http.DefaultRequestHeaders.Add("requires-leader", "true");
        _http.DefaultRequestHeaders.Add("connection-name", "amsaa");

        // A server without TLS has no users, so the password would only be exposed.
        if (address is { Tls: true, Login: { } login })
        {
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{login.UserName}:{login.Password}")));
        }
    }

    // Given an HttpClient, the library leaves connecting to it, and so does not back off for minutes after an outage.
    public ClusterNode this[NodeAddress address] => _nodes.GetOrAdd(address, _ => new ClusterNode(
        address, GrpcChannel.ForAddress($"{_scheme}://{address}", new GrpcChannelOptions { HttpClient = _http, MaxReceiveMessageSize = LargestAnswerBytes })));

    public void Dispose()
    {
        foreach (ClusterNode node in _nodes.Values)
        {
            node.Dispose();
        }

        _http.Dispose();
    }

    private static SocketsHttpHandler Handler(KurrentAddress address)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            AllowAutoRedirect = false,
            ConnectTimeout = address.GossipTimeout,
            KeepAlivePingDelay = address.KeepAliveInterval,
            KeepAlivePingTimeout = address.KeepAliveTimeout,

            // A connection carries a hundred calls, and a watch keeps one open for each portfolio.
            EnableMultipleHttp2Connections = true,
        };
        if (!address.VerifyCertificate)
        {
#pragma warning disable CA5359 // That is what tlsVerifyCert=false asks for.
            handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, _) => true;
#pragma warning restore CA5359
        }
        else if (address.Authorities is { } authorities)
        {
            handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        return handler;
    }
}

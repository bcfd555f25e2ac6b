using System.Collections.Concurrent;
using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Grpc.Net.Client;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>The connections to a cluster's nodes, with TLS, login and keep-alive. Each is made on first use.</summary>
internal sealed class GrpcChannels : IDisposable
{
    // Above the largest event that a server takes, so that another program's event shows as damage, not as an outage.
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
            byte[] credentials = Encoding.UTF8.GetBytes($"{login.UserName}:{login.Password}");
            _http.DefaultRequestHeaders.Authorization =
                new AuthenticationHeaderValue("Basic", Convert.ToBase64String(credentials));
        }
    }

    public ClusterNode this[NodeAddress address] => _nodes.GetOrAdd(address, Connect);

    public void Dispose()
    {
        foreach (ClusterNode node in _nodes.Values)
        {
            node.Dispose();
        }

        _http.Dispose();
    }

    private ClusterNode Connect(NodeAddress address)
    {
        // Given an HttpClient, gRPC leaves connecting to it, and so does not back off for minutes after an outage.
        var options = new GrpcChannelOptions { HttpClient = _http, MaxReceiveMessageSize = LargestAnswerBytes };
        return new ClusterNode(address, GrpcChannel.ForAddress($"{_scheme}://{address}", options));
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

            // A connection carries a hundred calls, and each portfolio's subscription keeps one open.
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
            handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        return handler;
    }
}

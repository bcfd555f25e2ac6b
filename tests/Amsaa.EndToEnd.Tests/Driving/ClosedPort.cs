using System.Net;
using System.Net.Sockets;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>A loopback port that refuses connections. It is held, so that no other server can take it.</summary>
internal sealed class ClosedPort : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public ClosedPort() => _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    /// <summary>Host and port.</summary>
    public string Address => $"{_socket.LocalEndPoint}";

    public void Dispose() => _socket.Dispose();
}

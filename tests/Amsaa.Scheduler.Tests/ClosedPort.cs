using System.Net;
using System.Net.Sockets;

namespace Amsaa.Scheduler.Tests;

/// <summary>A loopback port that refuses every connection, and that nothing else can take meanwhile.</summary>
internal sealed class ClosedPort : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public ClosedPort() => _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    public string Address => $"{_socket.LocalEndPoint}";

    public void Dispose() => _socket.Dispose();
}

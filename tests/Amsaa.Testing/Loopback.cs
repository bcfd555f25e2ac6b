using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Amsaa.Testing;

public static class Loopback
{
    // A port looks free until its server has started, so two tests that run at once could be offered the same one.
    private static readonly ConcurrentDictionary<int, bool> Given = new();

    /// <summary>For a server that must come back on the same port. Others should ask for port 0.</summary>
    public static int FreePort()
    {
        while (true)
        {
            using var listener = new TcpListener(IPAddress.Loopback, 0);
            listener.Start();
            int port = ((IPEndPoint)listener.LocalEndpoint).Port;
            if (Given.TryAdd(port, true))
            {
                return port;
            }
        }
    }
}

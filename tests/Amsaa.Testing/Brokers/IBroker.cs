namespace Amsaa.Testing.Brokers;

/// <summary>A real, throw-away RabbitMQ on loopback.</summary>
public interface IBroker : IAsyncDisposable
{
    /// <summary>What <c>--broker</c> takes. It stays the same across a restart.</summary>
    string Url { get; }

    /// <summary>
    /// The same broker over TLS, with a certificate for 127.0.0.1 from a private authority. Null if it has no TLS.
    /// </summary>
    (string Url, string CaFile)? Tls => null;

    /// <summary>The environment in which this machine's rabbitmqctl reaches it. Null if it cannot.</summary>
    Dictionary<string, string>? ControlEnvironment => null;

    /// <summary>Returns once it takes connections. After a stop, it comes back with its queues.</summary>
    Task StartAsync();

    Task StopAsync();
}

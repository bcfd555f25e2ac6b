namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>
/// One daemon, started on first use, for tests that leave it running. Each uses a portfolio of its own, and leaves no
/// message parked.
/// </summary>
public sealed class SharedDaemon(SharedBroker broker) : IAsyncDisposable
{
    private VirtualHost? _host;
    private ServedDaemon? _daemon;

    public ValueTask DisposeAsync() => _daemon?.DisposeAsync() ?? ValueTask.CompletedTask;

    internal async Task<(VirtualHost Host, ServedDaemon Daemon)> GetAsync()
    {
        _host ??= await broker.TakeAsync();
        _daemon ??= await _host.ServeAsync();
        return (_host, _daemon);
    }
}

/// <summary>Tests that use the <see cref="SharedDaemon"/>. They run one at a time.</summary>
[CollectionDefinition]
public sealed class OneDaemon : ICollectionFixture<SharedDaemon>;

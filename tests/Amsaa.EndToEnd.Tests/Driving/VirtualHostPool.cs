using Amsaa.Testing.Brokers;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>A broker that gives each test a virtual host of its own, so that no test meets another's queues.</summary>
public abstract class VirtualHostPool(int size) : IAsyncDisposable
{
    private readonly BrokerFixture _fixture = new()
    {
        VirtualHosts = [.. Enumerable.Range(0, size).Select(number => $"test-{number}")],
    };

    private int _taken;

    public async ValueTask DisposeAsync()
    {
        await _fixture.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    /// <summary>One that no test has used. The calling test is skipped when there is no way to get a broker.</summary>
    internal async Task<VirtualHost> TakeAsync()
    {
        IBroker broker = await _fixture.GetAsync();
        int number = Interlocked.Increment(ref _taken) - 1;
        Assert.True(number < size, $"All {size} virtual hosts are used. Raise the size of {GetType().Name}.");
        return new VirtualHost(broker, $"/{_fixture.VirtualHosts[number]}");
    }

    /// <summary>The default virtual host, which only one test may use.</summary>
    internal async Task<VirtualHost> TakeDefaultAsync() => new(await _fixture.GetAsync(), Path: "");
}

/// <summary>The broker of all tests that leave it running.</summary>
public sealed class SharedBroker() : VirtualHostPool(size: 24);

/// <summary>The broker of the tests in <see cref="Restarts"/>.</summary>
public sealed class RestartableBroker() : VirtualHostPool(size: 4);

/// <summary>Tests that stop their broker. They have one to themselves, and run one at a time.</summary>
[CollectionDefinition]
public sealed class Restarts : ICollectionFixture<RestartableBroker>;

namespace Amsaa.Testing.Brokers;

/// <summary>
/// A class or collection fixture that starts RabbitMQ on first use: in a container where a Docker engine runs, and
/// otherwise from the local install. <c>AMSAA_TEST_BROKER</c> set to <c>docker</c> or <c>local</c> makes the choice.
/// </summary>
public sealed class BrokerFixture : IAsyncDisposable
{
    private const string Advice = "This test needs RabbitMQ. "
        + "Start a Docker engine, or install it: apt-get install rabbitmq-server, or brew install rabbitmq.";

    private readonly Lazy<Task<IBroker?>> _started;
    private IBroker? _broker;

    public BrokerFixture() => _started = new(StartAsync);

    /// <summary>The names of the virtual hosts that it has besides the default one.</summary>
    public IReadOnlyList<string> VirtualHosts { get; init; } = [];

    // With no sign of an engine, the tests do not go looking for one.
    private static bool HasDocker => OperatingSystem.IsWindows()
        || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("DOCKER_HOST"))
        || File.Exists("/var/run/docker.sock");

    /// <summary>Skips the calling test when there is no way to get a broker.</summary>
    public async Task<IBroker> GetAsync()
    {
        IBroker? broker = await _started.Value;
        Prerequisite.Require(broker is not null, Advice);
        return broker!;
    }

    public ValueTask DisposeAsync() => _broker?.DisposeAsync() ?? ValueTask.CompletedTask;

    private async Task<IBroker?> StartAsync()
    {
        _broker = Find();
        if (_broker is not null)
        {
            await _broker.StartAsync();
        }

        return _broker;
    }

    private IBroker? Find() => Environment.GetEnvironmentVariable("AMSAA_TEST_BROKER") switch
    {
        "docker" => ContainerBroker.Find(VirtualHosts),
        "local" => LocalBroker.Find(VirtualHosts),
        _ when HasDocker && ContainerBroker.Find(VirtualHosts) is { } container => container,
        _ => LocalBroker.Find(VirtualHosts),
    };
}

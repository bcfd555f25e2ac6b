using System.Globalization;
using Docker.DotNet.Models;
using DotNet.Testcontainers.Configurations;
using Testcontainers.RabbitMq;

namespace Amsaa.Testing.Brokers;

internal sealed class ContainerBroker : IBroker
{
    private const string Image = "rabbitmq:4.1-alpine";
    private const string User = "amsaa";

    private readonly int _port = Loopback.FreePort();
    private readonly RabbitMqContainer _container;

    // Docker would otherwise publish the port on every interface, and pick a new one at each start.
    private ContainerBroker() => _container = new RabbitMqBuilder(Image)
        .WithUsername(User)
        .WithPassword(User)
        .WithCreateParameterModifier(create => create.HostConfig.PortBindings = new Dictionary<string, IList<PortBinding>>
        {
            [$"{RabbitMqBuilder.RabbitMqPort}/tcp"] = [new PortBinding { HostIP = "127.0.0.1", HostPort = _port.ToString(CultureInfo.InvariantCulture) }],
        })
        .Build();

    public string Url => $"amqp://{User}:{User}@127.0.0.1:{_port}";

    /// <summary>Null when no Docker engine runs.</summary>
    public static ContainerBroker? Find() => TestcontainersSettings.OS.DockerEndpointAuthConfig is null ? null : new ContainerBroker();

    public Task StartAsync() => _container.StartAsync();

    public Task StopAsync() => _container.StopAsync();

    public ValueTask DisposeAsync() => _container.DisposeAsync();
}

using System.Globalization;
using System.Text;
using Docker.DotNet.Models;
using DotNet.Testcontainers.Builders;
using DotNet.Testcontainers.Configurations;
using Testcontainers.RabbitMq;

namespace Amsaa.Testing.Brokers;

internal sealed class ContainerBroker : IBroker
{
    private const string Image = "rabbitmq:4.1-alpine";
    private const string User = "amsaa";
    private const string DefinitionsPath = "/etc/rabbitmq/definitions.json";

    private readonly string _port = Loopback.FreePort().ToString(CultureInfo.InvariantCulture);
    private readonly RabbitMqContainer _container;

    private ContainerBroker(IEnumerable<string> virtualHosts)
    {
        // Docker would otherwise publish the port on every interface, and pick a new one at each start.
        var ports = new Dictionary<string, IList<PortBinding>>
        {
            [$"{RabbitMqBuilder.RabbitMqPort}/tcp"] = [new PortBinding { HostIP = "127.0.0.1", HostPort = _port }],
        };
        byte[] definitions = Encoding.UTF8.GetBytes(BrokerDefinitions.Json(User, password: User, virtualHosts));
        byte[] settings = Encoding.UTF8.GetBytes($"load_definitions = {DefinitionsPath}\n");
        _container = new RabbitMqBuilder(Image)
            .WithUsername(User)
            .WithPassword(User)
            .WithResourceMapping(definitions, FilePath.Of(DefinitionsPath))
            .WithResourceMapping(settings, FilePath.Of("/etc/rabbitmq/conf.d/20-definitions.conf"))
            .WithCreateParameterModifier(create => create.HostConfig.PortBindings = ports)
            .Build();
    }

    public string Url => $"amqp://{User}:{User}@127.0.0.1:{_port}";

    /// <summary>Null when no Docker engine runs.</summary>
    public static ContainerBroker? Find(IEnumerable<string> virtualHosts) =>
        TestcontainersSettings.OS.DockerEndpointAuthConfig is null ? null : new ContainerBroker(virtualHosts);

    public Task StartAsync() => _container.StartAsync();

    public Task StopAsync() => _container.StopAsync();

    public ValueTask DisposeAsync() => _container.DisposeAsync();
}

using System.Globalization;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Docker.DotNet.Models;
using DotNet.Testcontainers.Builders;
using DotNet.Testcontainers.Configurations;
using DotNet.Testcontainers.Containers;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>The contract on a real server. Each test leaves its streams there, under a prefix of its own.</summary>
public sealed class RealKurrentTests(RealKurrent server) : KurrentContract, IClassFixture<RealKurrent>
{
    private protected override KurrentAddress Address => KurrentAddress.Parse(server.ConnectionString);
}

/// <summary>The server that <c>AMSAA_TEST_KURRENTDB</c> names, or else one in a container.</summary>
public sealed class RealKurrent : IAsyncLifetime
{
    private const string Image = "docker.io/eventstore/eventstore:24.10";
    private const int Port = 2113;

    private IContainer? _container;

    public static bool IsAvailable =>
        Given is not null || TestcontainersSettings.OS.DockerEndpointAuthConfig is not null;

    public string ConnectionString { get; private set; } = Given ?? "";

    private static string? Given =>
        Environment.GetEnvironmentVariable("AMSAA_TEST_KURRENTDB") is [_, ..] text ? text : null;

    public async ValueTask InitializeAsync()
    {
        if (Given is not null)
        {
            return;
        }

        // Docker would otherwise publish the port on every interface.
        int port = Loopback.FreePort();
        var binding = new PortBinding { HostIP = "127.0.0.1", HostPort = port.ToString(CultureInfo.InvariantCulture) };
        var bindings = new Dictionary<string, IList<PortBinding>> { [$"{Port}/tcp"] = [binding] };
        _container = new ContainerBuilder(Image)
            .WithEnvironment("EVENTSTORE_INSECURE", "true")
            .WithEnvironment("EVENTSTORE_TELEMETRY_OPTOUT", "true")
            .WithExposedPort(Port)
            .WithCreateParameterModifier(create => create.HostConfig.PortBindings = bindings)
            .WithWaitStrategy(Wait.ForUnixContainer().UntilMessageIsLogged("IS LEADER"))
            .Build();
        await _container.StartAsync();
        ConnectionString = $"esdb://127.0.0.1:{port}?tls=false";
    }

    public ValueTask DisposeAsync() => _container?.DisposeAsync() ?? ValueTask.CompletedTask;
}

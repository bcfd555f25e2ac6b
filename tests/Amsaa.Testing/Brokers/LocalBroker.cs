using System.Globalization;

namespace Amsaa.Testing.Brokers;

/// <summary>
/// The machine's own RabbitMQ, run from a scratch folder on ports of its own. It leaves any system service alone.
/// </summary>
internal sealed class LocalBroker(string server, string portMapper, IEnumerable<string> virtualHosts) : IBroker
{
    private const string User = "guest";

    // Unlike the usual one, it can be searched for in a log.
    private const string Password = "broker-hunter2";

    // The +sbwt flags stop idle schedulers from spinning, which starves the tests on a small machine.
    private const string ErlangFlags =
        "-kernel inet_dist_use_interface {127,0,0,1} -start_epmd false +sbwt none +sbwtdcpu none +sbwtdio none";

    // Debian's script on the PATH insists on the system's user and folders, so its real one comes first.
    private static readonly string[] Folders = ["/usr/lib/rabbitmq/bin", "/opt/homebrew/sbin", "/usr/local/sbin"];

    private readonly ScratchFolder _folder = new();
    private readonly string _amqpPort = FreePort();
    private readonly string _tlsPort = FreePort();
    private readonly string _clusterPort = FreePort();
    private readonly string _epmdPort = FreePort();
    private Certificates? _certificates;
    private ChildProcess? _epmd;
    private ChildProcess? _node;

    public string Url => $"amqp://{User}:{Password}@127.0.0.1:{_amqpPort}";

    public (string Url, string CaFile)? Tls => ($"amqps://{User}:{Password}@127.0.0.1:{_tlsPort}", _certificates!.Ca);

    public Dictionary<string, string>? ControlEnvironment => new(NodeEnvironment)
    {
        ["PATH"] = $"{Path.GetDirectoryName(server)}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}",
        ["RABBITMQ_CTL_ERL_ARGS"] = ErlangFlags,
    };

    // What the server and rabbitmqctl must agree on.
    private Dictionary<string, string> NodeEnvironment => new()
    {
        ["HOME"] = _folder.Root,
        ["ERL_EPMD_PORT"] = _epmdPort,
        ["RABBITMQ_NODENAME"] = $"amsaa-{_amqpPort}@localhost",
        ["RABBITMQ_CONF_ENV_FILE"] = _folder.Write("rabbitmq-env.conf", ""),
    };

    /// <summary>Null when RabbitMQ is not installed.</summary>
    public static LocalBroker? Find(IEnumerable<string> virtualHosts)
    {
        string? server = SearchPath.Find("rabbitmq-server", Folders).FirstOrDefault();
        string? portMapper = SearchPath.Find("epmd", Folders).FirstOrDefault();
        return server is null || portMapper is null ? null : new LocalBroker(server, portMapper, virtualHosts);
    }

    public async Task StartAsync()
    {
        // Left to itself, Erlang starts a port mapper that listens on every interface and outlives the test.
        _epmd ??= new ChildProcess(portMapper, ["-address", "127.0.0.1", "-port", _epmdPort]);
        _certificates ??= new Certificates(_folder);
        string definitions = _folder.Write("definitions.json", BrokerDefinitions.Json(User, Password, virtualHosts));
        _node = new ChildProcess(server, [], new Dictionary<string, string>(NodeEnvironment)
        {
            ["ERL_CRASH_DUMP"] = _folder.PathOf("crash.dump"),
            ["RABBITMQ_DIST_PORT"] = _clusterPort,
            ["RABBITMQ_MNESIA_BASE"] = _folder.PathOf("data"),
            ["RABBITMQ_LOG_BASE"] = _folder.PathOf("log"),
            ["RABBITMQ_LOGS"] = "-",
            ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = ErlangFlags,
            ["RABBITMQ_ENABLED_PLUGINS_FILE"] = _folder.Write("enabled_plugins", "[]."),
            ["RABBITMQ_ADVANCED_CONFIG_FILE"] = _folder.Write("advanced.config", "[]."),
            ["RABBITMQ_CONFIG_FILE"] = _folder.Write("rabbitmq.conf", $"""
                load_definitions = {definitions}
                listeners.tcp.1 = 127.0.0.1:{_amqpPort}
                listeners.ssl.1 = 127.0.0.1:{_tlsPort}
                ssl_options.certfile = {_certificates.Pem}
                ssl_options.keyfile = {_certificates.Key}

                """),
        });
        await _node.WaitForTextAsync("Server startup complete");
    }

    public async Task StopAsync()
    {
        if (_node is { } node)
        {
            _node = null;
            await node.TerminateAsync();
            await node.DisposeAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (_node?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_epmd?.DisposeAsync() ?? ValueTask.CompletedTask);
        _folder.Dispose();
    }

    private static string FreePort() => Loopback.FreePort().ToString(CultureInfo.InvariantCulture);
}

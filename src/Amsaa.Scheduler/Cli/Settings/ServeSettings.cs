using System.Text.Json;
using Amsaa.Planning;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Messaging.Connection;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>The daemon's settings: from a file, then the environment, then flags, with the later winning.</summary>
internal sealed class ServeSettings
{
    private const string DefaultFile = "appsettings.json";

    // Our own variables need a prefix, because STORE or BROKER alone may be meant for another program.
    private const string Prefix = "AMSAA_";

    private static readonly string[] FileKeys =
    [
        "Urls", "Store", "Broker", "Planner", "Deadline", "Portfolio", "Heads", "SigningKey",
        "Keys", "Oidc", "RateLimit", "Kestrel", "Logging",
    ];

    private readonly IConfiguration _file;
    private readonly IConfiguration _own;
    private readonly IConfiguration _framework;

    /// <param name="flags">Null for a flag that was not given.</param>
    public ServeSettings(string? file, Dictionary<string, string?> flags)
    {
        _file = ReadFile(file);
        _own = new ConfigurationBuilder()
            .AddConfiguration(_file)
            .AddEnvironmentVariables(Prefix)
            .AddInMemoryCollection(flags.Where(flag => flag.Value is not null))
            .Build();
        _framework = new ConfigurationBuilder()
            .AddEnvironmentVariables("DOTNET_")
            .AddEnvironmentVariables("ASPNETCORE_")
            .AddConfiguration(_file)
            .AddEnvironmentVariables()
            .AddEnvironmentVariables(Prefix)
            .AddInMemoryCollection(flags.Where(flag => flag is { Key: "Urls", Value: not null }))
            .Build();
    }

    public string? PortfolioPath => Own("Portfolio");

    public StoreAddress Store => _own["Store"] is { } text ? ParseStore(text) : StoreAddress.Default;

    /// <summary>Null when nobody has chosen one.</summary>
    public string? HeadsPath => Own("Heads") is { } path ? Path.GetFullPath(path) : null;

    public string DefaultHeadsPath => Store.LocalPath + ".heads";

    /// <summary>A misspelt key would silently leave its default in force.</summary>
    public IEnumerable<string> Warnings => _file.GetChildren()
        .Select(section => section.Key)
        .Where(key => !IsKnown(key))
        .Select(key =>
            $"The setting {UserText.Quote(key)} is unknown, and is ignored. {Suggestions.For(key, FileKeys)}");

    public static BrokerAddress ParseBroker(string text) =>
        BrokerAddress.TryParse(text, out BrokerAddress? broker)
            ? broker
            : throw new BadInputException(BrokerAddress.Advice);

    public static HeadKey LoadHeadKey(string path, bool toSign)
    {
        try
        {
            return HeadKey.Load(path, toSign);
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException(error.Message);
        }
    }

    public DaemonSettings ForDaemon()
    {
        if (_framework[TelemetrySetup.CollectorSetting] is [_, ..] && !TelemetrySetup.HasCollector(_framework))
        {
            throw new BadInputException($"{TelemetrySetup.CollectorSetting} must be an http or https URL.");
        }

        DaemonSettings settings = ListenAddresses.Resolve(new DaemonSettings
        {
            Store = Store,
            Access = AccessSettingsReader.Read(_own),
            Framework = _framework,
            LogToConsole = true,
        });
        return settings with
        {
            Broker = Own("Broker") is { } broker ? ParseBroker(broker) : null,
            Heads = ReadHeads(),
            Planner = Own("Planner") is { } planner ? CheckPlanner(planner) : settings.Planner,
            Deadline = Own("Deadline") is { } deadline ? ParseDeadline(deadline) : settings.Deadline,
        };
    }

    private string? Own(string key) => _own[key].NullIfEmpty();

    private HeadSettings ReadHeads()
    {
        if (HeadsPath is { } path && Store.Includes(path))
        {
            throw new BadInputException("The heads must go outside the store. Name another file.");
        }

        HeadKey? key = Own("SigningKey") is { } keyPath ? LoadHeadKey(keyPath, toSign: true) : null;
        return new HeadSettings(HeadsPath ?? DefaultHeadsPath, key);
    }

    private static bool IsKnown(string key) =>
        FileKeys.Contains(key, StringComparer.OrdinalIgnoreCase)
        || key.StartsWith("OTEL_", StringComparison.Ordinal)
        || key.StartsWith('$');

    private static string CheckPlanner(string name) => Planners.Names.Contains(name)
        ? name
        : throw new BadInputException(
            $"There is no planner {UserText.Quote(name)}. {Suggestions.For(name, Planners.Names)}");

    private static TimeSpan ParseDeadline(string text) => NewOption.ParseDuration(text) ?? throw new BadInputException(
        $"The deadline {UserText.Quote(text)} is not a length of time up to a week. {Durations.Advice}");

    private static StoreAddress ParseStore(string text)
    {
        try
        {
            return StoreAddress.Parse(text);
        }
        catch (FormatException error)
        {
            throw new BadInputException(error.Message);
        }
    }

    private static IConfiguration ReadFile(string? given)
    {
        string path = given ?? DefaultFile;
        try
        {
            return given is null && !File.Exists(path)
                ? new ConfigurationBuilder().Build()
                : new ConfigurationBuilder().AddJsonStream(new MemoryStream(File.ReadAllBytes(path))).Build();
        }
        catch (JsonException error)
        {
            // The parser's own message may quote the file, which may hold a password.
            throw new BadInputException($"The settings file {path} is not valid JSON, at line {error.LineNumber + 1}.");
        }
        catch (Exception error) when (error.IsFileError() || error is FormatException)
        {
            throw new BadInputException($"The settings file {path} cannot be read: {error.Message}");
        }
    }
}

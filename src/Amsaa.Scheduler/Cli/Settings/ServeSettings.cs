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
    private const string Prefix = "AMSAA_";

    private static readonly string[] FileKeys = ["Urls", "Store", "Broker", "Planner", "Deadline", "Portfolio", "Heads", "SigningKey", "Keys", "Oidc", "RateLimit", "Kestrel", "Logging"];

    private readonly IConfiguration _file;

    // Our own settings need the prefix, because STORE or BROKER alone may be meant for another program.
    private readonly IConfiguration _own;
    private readonly IConfiguration _framework;

    /// <param name="flags">Null for a flag that was not given.</param>
    public ServeSettings(string? file, Dictionary<string, string?> flags)
    {
        _file = ReadFile(file);
        _own = new ConfigurationBuilder().AddConfiguration(_file).AddEnvironmentVariables(Prefix)
            .AddInMemoryCollection(flags.Where(flag => flag.Value is not null)).Build();
        _framework = new ConfigurationBuilder().AddEnvironmentVariables("DOTNET_").AddEnvironmentVariables("ASPNETCORE_")
            .AddConfiguration(_file).AddEnvironmentVariables().AddEnvironmentVariables(Prefix)
            .AddInMemoryCollection(flags.Where(flag => flag is { Key: "Urls", Value: not null })).Build();
    }

    public string? PortfolioPath => Own("Portfolio");

    public StoreAddress Store => _own["Store"] is not { } text ? StoreAddress.Default : StoreOptions.Parse(text);

    /// <summary>Null when nobody has chosen one.</summary>
    public string? HeadsPath => Own("Heads") is { } path ? Path.GetFullPath(path) : null;

    public string DefaultHeadsPath => Store.LocalPath + ".heads";

    /// <summary>A misspelt key would silently leave its default in force.</summary>
    public IEnumerable<string> Warnings => _file.GetChildren().Select(section => section.Key)
        .Where(key => !FileKeys.Contains(key, StringComparer.OrdinalIgnoreCase) && !key.StartsWith("OTEL_", StringComparison.Ordinal) && key is not ['$', ..])
        .Select(key => $"The setting {UserText.Quote(key)} is unknown, and is ignored. {Suggestions.For(key, FileKeys)}");

    public DaemonSettings ForDaemon()
    {
        if (_framework[TelemetrySetup.CollectorSetting] is [_, ..] && !TelemetrySetup.HasCollector(_framework))
        {
            throw Bad($"{TelemetrySetup.CollectorSetting} must be an http or https URL.");
        }

        DaemonSettings settings = Listening.Settle(new DaemonSettings { Store = Store, Access = AccessOptions.Read(_own), Framework = _framework, LogToConsole = true });
        return settings with
        {
            Broker = Own("Broker") is not { } text ? null : BrokerAddress.TryParse(text, out BrokerAddress? broker) ? broker : throw Bad(BrokerAddress.Advice),
            Heads = new HeadSettings(
                StoreOptions.IsPartOf(Store, HeadsPath) ? throw Bad("The heads must go outside the store. Name another file.") : HeadsPath ?? DefaultHeadsPath,
                Own("SigningKey") is { } key ? KeyIn(key, toSign: true) : null),
            Planner = Own("Planner") is not { } planner ? settings.Planner
                : Planners.Names.Contains(planner) ? planner : throw Bad($"There is no planner {UserText.Quote(planner)}. {Suggestions.For(planner, Planners.Names)}"),
            Deadline = Own("Deadline") is not { } time ? settings.Deadline
                : Durations.TryParse(time, out TimeSpan deadline) && deadline <= TimeSpan.FromDays(7) ? deadline
                : throw Bad($"The deadline {UserText.Quote(time)} is not a length of time up to a week. {Durations.Advice}"),
        };
    }

    public static HeadKey KeyIn(string path, bool toSign)
    {
        try
        {
            return HeadKey.Load(path, toSign);
        }
        catch (InvalidDataException error)
        {
            throw Bad(error.Message);
        }
    }

    private string? Own(string key) => _own[key] is [_, ..] value ? value : null;

    private static IConfiguration ReadFile(string? named)
    {
        string path = named ?? DefaultFile;
        try
        {
            return named is null && !File.Exists(path)
                ? new ConfigurationBuilder().Build()
                : new ConfigurationBuilder().AddJsonStream(new MemoryStream(File.ReadAllBytes(path))).Build();
        }
        catch (JsonException error)
        {
            // The parser's own message may quote the file, which may hold a password.
            throw Bad($"The settings file {path} is not valid JSON, at line {error.LineNumber + 1}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException or ArgumentException)
        {
            throw Bad($"The settings file {path} cannot be read: {error.Message}");
        }
    }

    private static CommandException Bad(string message) => new(ExitCode.BadInput, message);
}

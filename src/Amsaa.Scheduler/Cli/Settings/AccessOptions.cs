using System.CommandLine;
using System.Globalization;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>Reads the settings that say who is let in. A doubtful one stops the daemon, since ignoring it might let in more.</summary>
internal static class AccessOptions
{
    public static Option<string?> Keys(string description) => new("--keys") { Description = description, HelpName = "file" };

    public static AccessSettings Read(IConfiguration settings)
    {
        IConfigurationSection rate = Section(settings, "RateLimit", [nameof(AccessSettings.RequestsPerSecond), nameof(AccessSettings.FailuresPerMinute)]);
        var access = new AccessSettings { KeysPath = settings["Keys"] is { } path ? UsableKeys(path) : null, Oidc = Oidc(settings) };
        return access with
        {
            RequestsPerSecond = Count(rate.GetSection(nameof(access.RequestsPerSecond))) ?? access.RequestsPerSecond,
            FailuresPerMinute = Count(rate.GetSection(nameof(access.FailuresPerMinute))) ?? access.FailuresPerMinute,
        };
    }

    /// <summary>An empty path is most likely a variable that was not set, and must not turn authentication off.</summary>
    public static string FullPathOfKeys(string? path) => string.IsNullOrWhiteSpace(path) ? throw Bad("Give the path of the keys file, with --keys or AMSAA_KEYS.")
        : ApiKey.LooksLikeSecret(path) ? throw Bad("A key was given where the path of the keys file belongs.")
        : Path.GetFullPath(path);

    private static string UsableKeys(string given)
    {
        string path = FullPathOfKeys(given);
        try
        {
            new KeyFile(path).Read();
            return path;
        }
        catch (KeyFileException error)
        {
            throw Bad(error.Message);
        }
    }

    private static OidcSettings? Oidc(IConfiguration settings)
    {
        IConfigurationSection section = Section(settings, "Oidc", ["Authority", "Audience", "RolesClaim", "NameClaim", "PortfoliosClaim", "LabsClaim", "ClientId", "ClientSecret", "RedirectUri"]);
        string? Value(string name) => section[name]?.Trim() is [_, ..] value ? value : null;
        if (section.GetChildren().All(setting => Value(setting.Key) is null))
        {
            return null;
        }

        // Whoever can change the provider's answers can sign tokens.
        if (!Uri.TryCreate(Value("Authority"), UriKind.Absolute, out Uri? authority)
            || authority is not { UserInfo: "", Query: "", Fragment: "" }
            || !(authority.Scheme == Uri.UriSchemeHttps || (authority.Scheme == Uri.UriSchemeHttp && LoopbackGuard.IsHost(authority.Host))))
        {
            throw Bad("Oidc:Authority must be the provider's https URL, with no login or query. Plain http is allowed only on loopback.");
        }

        var oidc = new OidcSettings(authority, Value("Audience") ?? throw Bad("Oidc:Audience is needed, or a token for any other application would be let in."));
        return oidc with
        {
            RolesClaim = Value("RolesClaim") ?? oidc.RolesClaim,
            NameClaim = Value("NameClaim") ?? oidc.NameClaim,
            PortfoliosClaim = Value("PortfoliosClaim"),
            LabsClaim = Value("LabsClaim"),
            Client = Value("ClientId") is { } id ? new OidcClient(id, Value("ClientSecret"), RedirectUri(Value("RedirectUri")))
                : (Value("ClientSecret") ?? Value("RedirectUri")) is null ? null
                : throw Bad("Oidc:ClientId is needed with Oidc:ClientSecret or Oidc:RedirectUri."),
        };
    }

    private static Uri? RedirectUri(string? text) => text is null ? null
        : Uri.TryCreate(text, UriKind.Absolute, out Uri? uri) && uri is { Scheme: "http" or "https", AbsolutePath: ProviderSignIn.CallbackPath } ? uri
        : throw Bad($"Oidc:RedirectUri must be the dashboard's address as browsers see it, followed by {ProviderSignIn.CallbackPath}.");

    private static IConfigurationSection Section(IConfiguration settings, string name, string[] known)
    {
        IConfigurationSection section = settings.GetSection(name);
        return !string.IsNullOrEmpty(section.Value) ? throw Bad($"{name} is a section, with the settings {string.Join(", ", known)}.")
            : section.GetChildren().FirstOrDefault(setting => !known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase)) is { } unknown
                ? throw Bad($"The setting {UserText.Quote(unknown.Path)} is unknown. {Suggestions.For(unknown.Key, known)}")
            : section.GetChildren().FirstOrDefault(setting => setting.GetChildren().Any()) is { } list ? throw Bad($"The setting {list.Path} takes one value.")
            : section;
    }

    private static int? Count(IConfigurationSection setting) => string.IsNullOrEmpty(setting.Value) ? null
        : int.TryParse(setting.Value, CultureInfo.InvariantCulture, out int count) && count > 0 ? count
        : throw Bad($"{setting.Path} must be a whole number from 1, not {UserText.Quote(setting.Value)}.");

    private static CommandException Bad(string message) => new(ExitCode.BadInput, message);
}

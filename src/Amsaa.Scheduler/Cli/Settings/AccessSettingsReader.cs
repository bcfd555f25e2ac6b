using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>Reads who is let in. A doubtful setting stops the daemon, since ignoring it might let in more.</summary>
internal static class AccessSettingsReader
{
    private static readonly string[] RateLimitKeys = ["RequestsPerSecond", "FailuresPerMinute"];

    private static readonly string[] OidcKeys =
    [
        "Authority", "Audience", "RolesClaim", "NameClaim", "PortfoliosClaim", "LabsClaim",
        "ClientId", "ClientSecret", "RedirectUri",
    ];

    public static AccessSettings Read(IConfiguration settings)
    {
        IConfigurationSection limits = CheckedSection(settings, "RateLimit", RateLimitKeys);
        var defaults = new AccessSettings();
        return new AccessSettings
        {
            KeysPath = settings["Keys"] is { } path ? CheckKeysFile(path) : null,
            Oidc = ReadOidc(CheckedSection(settings, "Oidc", OidcKeys)),
            RequestsPerSecond = ReadCount(limits.GetSection("RequestsPerSecond")) ?? defaults.RequestsPerSecond,
            FailuresPerMinute = ReadCount(limits.GetSection("FailuresPerMinute")) ?? defaults.FailuresPerMinute,
        };
    }

    public static string FullPathOfKeys(string? path)
    {
        // An empty path is most likely a variable that was not set, and must not turn authentication off.
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new BadInputException("Give the path of the keys file, with --keys or AMSAA_KEYS.");
        }

        return ApiKey.LooksLikeSecret(path)
            ? throw new BadInputException("A key was given where the path of the keys file belongs.")
            : Path.GetFullPath(path);
    }

    /// <returns>Its full path.</returns>
    private static string CheckKeysFile(string given)
    {
        string path = FullPathOfKeys(given);
        try
        {
            new KeyFile(path).Read();
            return path;
        }
        catch (KeyFileException error)
        {
            throw new BadInputException(error.Message);
        }
    }

    private static OidcSettings? ReadOidc(IConfigurationSection section)
    {
        if (OidcKeys.All(key => Value(section, key) is null))
        {
            return null;
        }

        // Whoever can change the provider's answers can sign tokens.
        if (!Uri.TryCreate(Value(section, "Authority"), UriKind.Absolute, out Uri? authority) || !IsSafe(authority))
        {
            throw new BadInputException(
                "Oidc:Authority must be the provider's https URL, with no login or query. "
                + "Plain http is allowed only on loopback.");
        }

        string audience = Value(section, "Audience") ?? throw new BadInputException(
            "Oidc:Audience is needed, or a token for any other application would be let in.");
        var oidc = new OidcSettings(authority, audience);
        return oidc with
        {
            RolesClaim = Value(section, "RolesClaim") ?? oidc.RolesClaim,
            NameClaim = Value(section, "NameClaim") ?? oidc.NameClaim,
            PortfoliosClaim = Value(section, "PortfoliosClaim"),
            LabsClaim = Value(section, "LabsClaim"),
            Client = ReadClient(section),
        };
    }

    private static bool IsSafe(Uri authority)
    {
        bool isLoopbackHttp = authority.Scheme == Uri.UriSchemeHttp && LoopbackGuard.IsHost(authority.Host);
        return authority is { UserInfo: "", Query: "", Fragment: "" }
            && (authority.Scheme == Uri.UriSchemeHttps || isLoopbackHttp);
    }

    private static OidcClient? ReadClient(IConfigurationSection section)
    {
        string? secret = Value(section, "ClientSecret");
        string? redirect = Value(section, "RedirectUri");
        if (Value(section, "ClientId") is { } id)
        {
            return new OidcClient(id, secret, redirect is null ? null : ParseRedirect(redirect));
        }

        return secret is null && redirect is null
            ? null
            : throw new BadInputException("Oidc:ClientId is needed with Oidc:ClientSecret or Oidc:RedirectUri.");
    }

    private static Uri ParseRedirect(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out Uri? uri)
        && uri is { Scheme: "http" or "https", AbsolutePath: ProviderSignIn.CallbackPath }
            ? uri
            : throw new BadInputException(
                "Oidc:RedirectUri must be the dashboard's address as browsers see it, "
                + $"followed by {ProviderSignIn.CallbackPath}.");

    private static IConfigurationSection CheckedSection(IConfiguration settings, string name, string[] known)
    {
        IConfigurationSection section = settings.GetSection(name);
        if (!string.IsNullOrEmpty(section.Value))
        {
            throw new BadInputException($"{name} is a section, with the settings {string.Join(", ", known)}.");
        }

        IConfigurationSection[] children = [.. section.GetChildren()];
        if (Array.Find(children, child => !known.Contains(child.Key, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            string advice = Suggestions.For(unknown.Key, known);
            throw new BadInputException($"The setting {UserText.Quote(unknown.Path)} is unknown. {advice}");
        }

        return Array.Find(children, child => child.GetChildren().Any()) is { } list
            ? throw new BadInputException($"The setting {list.Path} takes one value.")
            : section;
    }

    private static string? Value(IConfigurationSection section, string key) => section[key]?.Trim().NullIfEmpty();

    private static int? ReadCount(IConfigurationSection setting)
    {
        if (setting.Value.NullIfEmpty() is not { } text)
        {
            return null;
        }

        return NewOption.ParseWhole(text, 1, int.MaxValue) ?? throw new BadInputException(
            $"{setting.Path} must be a whole number from 1, not {UserText.Quote(text)}.");
    }
}

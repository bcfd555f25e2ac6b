namespace Amsaa.Scheduler.Web.Callers;

/// <summary>Who is let in, and how often. With neither keys nor OIDC, it is anyone on this machine.</summary>
public sealed record AccessSettings
{
    public string? KeysPath { get; init; }

    public OidcSettings? Oidc { get; init; }

    /// <summary>For each caller.</summary>
    public int RequestsPerSecond { get; init; } = 5_000;

    /// <summary>For each address that sends bad credentials.</summary>
    public int FailuresPerMinute { get; init; } = 60;

    public bool Authenticates => KeysPath is not null || Oidc is not null;
}

/// <param name="PortfoliosClaim">Null when tokens are not limited to portfolios.</param>
/// <param name="LabsClaim">Null when tokens are not limited to labs.</param>
public sealed record OidcSettings(
    Uri Authority,
    string Audience,
    string RolesClaim = "roles",
    string NameClaim = "preferred_username",
    string? PortfoliosClaim = null,
    string? LabsClaim = null)
{
    /// <summary>Null when people cannot sign in to the dashboard through the provider.</summary>
    public OidcClient? Client { get; init; }
}

/// <param name="Secret">Null for a public client.</param>
/// <param name="RedirectUri">Null to make it from the request, which is wrong behind a proxy that ends TLS.</param>
public sealed record OidcClient(string Id, string? Secret = null, Uri? RedirectUri = null)
{
    /// <summary>A record's own would print the secret.</summary>
    public override string ToString() => Id;
}

using System.Text.Json;
using Amsaa.Portfolios.Json;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Access.Oidc;

/// <summary>Turns the claims of a token that has been validated into a caller.</summary>
internal static class TokenClaims
{
    private const string All = "*";

    public static Identity Identify(JsonElement claims, OidcSettings oidc)
    {
        // Providers leave out a claim whose list is empty, so a missing one must mean none and not all.
        string[]? Limit(string? claim) => claim is not null && Values(claims, claim) is var ids && !ids.Contains(All) ? ids : null;

        return Values(claims, "sub") is [[_, ..] subject]
            ? new Identity.Known(new Caller(
                Actors.Oidc(subject, Values(claims, oidc.NameClaim).FirstOrDefault()),
                [.. Values(claims, oidc.RolesClaim).Select(Roles.Named).OfType<Role>()],
                Limit(oidc.PortfoliosClaim),
                Limit(oidc.LabsClaim)))
            : new Identity.Refused("The token has no sub claim to say whose it is.");
    }

    /// <summary>A claim's name may be a URL, or a path into nested objects such as realm_access.roles.</summary>
    private static string[] Values(JsonElement claims, string name) => claims.ValueKind != JsonValueKind.Object ? []
        : claims.TryGetProperty(name, out JsonElement value) ? Texts(value)
        : name.Split('.', 2) is [var outer, var rest] && claims.TryGetProperty(outer, out JsonElement inner) ? Values(inner, rest)
        : [];

    private static string[] Texts(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray().Select(JsonText.ValueOf).OfType<string>()] : JsonText.ValueOf(value) is { } one ? [one] : [];
}

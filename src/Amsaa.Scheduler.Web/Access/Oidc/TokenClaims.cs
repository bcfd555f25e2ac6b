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
        if (Values(claims, "sub") is not [{ Length: > 0 } subject])
        {
            return new Identity.Refused("The token has no sub claim to say whose it is.");
        }

        return new Identity.Known(new Caller(
            Actors.Oidc(subject, Values(claims, oidc.NameClaim).FirstOrDefault()),
            [.. Values(claims, oidc.RolesClaim).Select(Roles.Named).OfType<Role>()],
            LimitIn(claims, oidc.PortfoliosClaim),
            LimitIn(claims, oidc.LabsClaim)));
    }

    /// <summary>The ids that a token is limited to. Null for no limit.</summary>
    private static string[]? LimitIn(JsonElement claims, string? name)
    {
        if (name is null)
        {
            return null;
        }

        // Providers leave out a claim whose list is empty, so a missing one must mean none and not all.
        string[] ids = Values(claims, name);
        return ids.Contains(All) ? null : ids;
    }

    /// <summary>A claim's name may be a URL, or a path into nested objects such as realm_access.roles.</summary>
    private static string[] Values(JsonElement claims, string name)
    {
        if (claims.ValueKind != JsonValueKind.Object)
        {
            return [];
        }

        if (claims.TryGetProperty(name, out JsonElement value))
        {
            return Strings(value);
        }

        return name.Split('.', 2) is [var outer, var rest] && claims.TryGetProperty(outer, out JsonElement inner)
            ? Values(inner, rest)
            : [];
    }

    private static string[] Strings(JsonElement value)
    {
        JsonElement[] items = value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
        return [.. items.Select(JsonText.ValueOf).OfType<string>()];
    }
}

using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Web.Callers;

public enum Role
{
    Lab,
    Planner,
    Auditor,
    Admin,
}

public static class Roles
{
    public static ImmutableArray<string> Names { get; } = [.. Enum.GetValues<Role>().Select(NameOf)];

    public static string NameOf(Role role) => role.ToString().ToLowerInvariant();

    /// <summary>Null for anything but a role's exact name.</summary>
    public static Role? Named(string name) => Names.IndexOf(name) is >= 0 and var index ? (Role)index : null;
}

/// <summary>Someone whose credential has been checked, however it came.</summary>
/// <param name="Actor">The proven name that their events carry. Null only for <see cref="Local"/>.</param>
/// <param name="Portfolios">Null for all of them.</param>
/// <param name="Labs">Null for all of them.</param>
internal sealed record Caller(string? Actor, IReadOnlyCollection<Role> Roles, IReadOnlyCollection<string>? Portfolios = null, IReadOnlyCollection<string>? Labs = null)
{
    /// <summary>Whoever reaches a daemon that has no authentication.</summary>
    public static Caller Local { get; } = new(null, [Role.Admin]);

    public bool HasPortfolio(string id) => Portfolios?.Contains(id) ?? true;

    public bool HasLab(LabId id) => Labs?.Contains(id.Value) ?? true;
}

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

    /// <summary>Null for anything but a role's exact name.</summary>
    public static Role? Named(string name) => Names.Contains(name) ? (Role)Names.IndexOf(name) : null;

    internal static string NameOf(Role role) => role.ToString().ToLowerInvariant();
}

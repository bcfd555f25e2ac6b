using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Web.Callers;

/// <summary>Someone whose credential has been checked, however it came.</summary>
/// <param name="Actor">The proven name that their events carry. Null only for <see cref="Local"/>.</param>
/// <param name="Portfolios">Null for all of them.</param>
/// <param name="Labs">Null for all of them.</param>
internal sealed record Caller(
    string? Actor,
    IReadOnlyCollection<Role> Roles,
    IReadOnlyCollection<string>? Portfolios = null,
    IReadOnlyCollection<string>? Labs = null)
{
    /// <summary>Whoever reaches a daemon that has no authentication.</summary>
    public static Caller Local { get; } = new(null, [Role.Admin]);

    public bool HasPortfolio(string id) => Portfolios?.Contains(id) ?? true;

    public bool HasLab(LabId id) => Labs?.Contains(id.Value) ?? true;
}

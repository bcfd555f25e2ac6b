using static Amsaa.Portfolios.Text.UserText;
using static Amsaa.Scheduler.Web.Callers.Role;

namespace Amsaa.Scheduler.Web.Callers;

/// <summary>Something that a caller may be allowed to do. It knows nothing of HTTP, so any way in can ask.</summary>
/// <param name="Description">Completes "may not …".</param>
/// <param name="ByLab">It can be narrowed to a caller's labs, which <see cref="LabLimit"/> must then do.</param>
/// <param name="ByPortfolio">It can be narrowed to a caller's portfolios.</param>
internal sealed record Permission(
    string Description, ImmutableArray<Role> Holders, bool ByLab = false, bool ByPortfolio = true)
{
    private static readonly ImmutableArray<Role> Everyone = [Lab, Planner, Auditor, Admin];

    public static readonly Permission ReadRoutes = new("read the list of routes", Everyone, ByLab: true);
    public static readonly Permission OpenDashboard = new("open the dashboard", Everyone, ByLab: true);
    public static readonly Permission SeeCommands = new("see commands", Everyone, ByLab: true);
    public static readonly Permission Report = new("send reports", [Lab, Planner, Admin], ByLab: true);
    public static readonly Permission Read = new("read portfolios", [Planner, Auditor, Admin]);
    public static readonly Permission Change = new("change portfolios", [Planner, Admin]);
    public static readonly Permission Monitor = new("watch the whole daemon", [Auditor, Admin], ByPortfolio: false);
    public static readonly Permission Repair = new("retry or discard parked messages", [Admin], ByPortfolio: false);

    public bool IsHeldBy(Caller caller, string? portfolio = null) => RefusalOf(caller, portfolio) is null;

    /// <param name="portfolio">If null, whatever is then shown must pass <see cref="Caller.HasPortfolio"/>.</param>
    /// <exception cref="ForbiddenException">The caller lacks this permission.</exception>
    public void Require(Caller caller, string? portfolio = null)
    {
        if (RefusalOf(caller, portfolio) is { } refusal)
        {
            throw new ForbiddenException(refusal);
        }
    }

    /// <summary>Null if the caller has it. The reason never depends on what exists, so it gives nothing away.</summary>
    private string? RefusalOf(Caller caller, string? portfolio)
    {
        if (!caller.Roles.Any(Holders.Contains))
        {
            string roles = string.Join(" or ", Holders.Select(Roles.NameOf));
            return $"{caller.Actor} may not {Description}. That needs the role {roles}.";
        }

        if (caller.Labs is not null && !ByLab)
        {
            return $"{caller.Actor} is limited to some labs, so may not {Description}.";
        }

        if (caller.Portfolios is not null && !ByPortfolio)
        {
            return $"{caller.Actor} is limited to some portfolios, so may not {Description}.";
        }

        if (portfolio is not null && !caller.HasPortfolio(portfolio))
        {
            return $"{caller.Actor} is limited to other portfolios than {Quote(portfolio)}.";
        }

        return null;
    }
}

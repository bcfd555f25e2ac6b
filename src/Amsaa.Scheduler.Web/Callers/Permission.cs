using static Amsaa.Portfolios.Text.UserText;
using static Amsaa.Scheduler.Web.Callers.Role;

namespace Amsaa.Scheduler.Web.Callers;

/// <summary>Something that a caller may be allowed to do. It knows nothing of HTTP, so any way in can ask.</summary>
/// <param name="Doing">Completes "may not …".</param>
/// <param name="ByLab">It can be narrowed to a caller's labs, which <see cref="LabLimit"/> must then do.</param>
/// <param name="ByPortfolio">It can be narrowed to a caller's portfolios.</param>
internal sealed record Permission(string Doing, ImmutableArray<Role> Holders, bool ByLab = false, bool ByPortfolio = true)
{
    public static readonly Permission
        ReadRoutes = new("read the list of routes", [Lab, Planner, Auditor, Admin], ByLab: true),
        OpenDashboard = new("open the dashboard", [Lab, Planner, Auditor, Admin], ByLab: true),
        SeeCommands = new("see commands", [Lab, Planner, Auditor, Admin], ByLab: true),
        Report = new("send reports", [Lab, Planner, Admin], ByLab: true),
        Read = new("read portfolios", [Planner, Auditor, Admin]),
        Change = new("change portfolios", [Planner, Admin]),
        Watch = new("watch the whole daemon", [Auditor, Admin], ByPortfolio: false),
        Repair = new("retry or discard parked messages", [Admin], ByPortfolio: false);

    /// <summary>Says why the caller lacks this right. Null when they have it. It never depends on what exists, so it gives nothing away.</summary>
    /// <param name="portfolio">Null when no one portfolio is named. What is then shown must pass <see cref="Caller.HasPortfolio"/>.</param>
    public string? RefusalOf(Caller caller, string? portfolio = null) =>
        !caller.Roles.Any(Holders.Contains) ? $"{caller.Actor} may not {Doing}. That needs the role {string.Join(" or ", Holders.Select(Roles.NameOf))}."
        : caller.Labs is not null && !ByLab ? $"{caller.Actor} is limited to some labs, so may not {Doing}."
        : caller.Portfolios is not null && !ByPortfolio ? $"{caller.Actor} is limited to some portfolios, so may not {Doing}."
        : portfolio is not null && !caller.HasPortfolio(portfolio) ? $"{caller.Actor} is limited to other portfolios than {Quote(portfolio)}."
        : null;

    /// <exception cref="ForbiddenException">The caller lacks this right.</exception>
    public void Require(Caller caller, string? portfolio = null)
    {
        if (RefusalOf(caller, portfolio) is { } refusal)
        {
            throw new ForbiddenException(refusal);
        }
    }
}

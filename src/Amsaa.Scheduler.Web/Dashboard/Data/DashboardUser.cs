using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Microsoft.AspNetCore.Components.Authorization;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Whoever has a page open. Their sign-in is checked afresh at every call, since a page outlasts its request.</summary>
internal sealed class DashboardUser(AccessSettings access, SignIns signIns, AuthenticationStateProvider request)
{
    /// <summary>As last checked. It only chooses what to draw, and allows nothing.</summary>
    public Caller? Seen { get; private set; }

    /// <summary>False if the page was opened with no sign-in, so that opening it again would be no use.</summary>
    public bool WasSignedIn { get; private set; }

    /// <summary>The name that they give where nobody has to prove one.</summary>
    public string ClaimedName { get; set; } = "";

    public bool May(Permission right, string? portfolio = null) => Seen is { } caller && right.RefusalOf(caller, portfolio) is null;

    /// <exception cref="SignedOutException">The sign-in has ended.</exception>
    /// <exception cref="ForbiddenException">They lack the right.</exception>
    public async Task<Caller> RequireAsync(Permission right, string? portfolio = null)
    {
        Identity identity = access.Authenticates ? signIns.Identify((await request.GetAuthenticationStateAsync()).User) : new Identity.Known(Caller.Local);
        Seen = (identity as Identity.Known)?.Caller;
        WasSignedIn |= Seen is not null;
        Caller caller = Seen ?? throw (identity is Identity.Unchecked(string why) ? new PageException(why) : new SignedOutException());
        right.Require(caller, portfolio);
        return caller;
    }
}

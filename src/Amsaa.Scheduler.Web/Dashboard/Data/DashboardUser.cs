using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Microsoft.AspNetCore.Components.Authorization;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Whoever has a page open. A page outlasts its request, so their sign-in is checked at every call.</summary>
internal sealed class DashboardUser(AccessSettings access, SignIns signIns, AuthenticationStateProvider authentication)
{
    /// <summary>As last checked. It only chooses what to draw, and allows nothing.</summary>
    public Caller? LastCaller { get; private set; }

    /// <summary>False if the page was opened with no sign-in, so that opening it again would be no use.</summary>
    public bool WasSignedIn { get; private set; }

    /// <summary>The name that they give where nobody has to prove one.</summary>
    public string ClaimedName { get; set; } = "";

    public bool May(Permission permission, string? portfolio = null) =>
        LastCaller is { } caller && permission.IsHeldBy(caller, portfolio);

    /// <exception cref="SignedOutException">The sign-in has ended.</exception>
    /// <exception cref="ForbiddenException">They lack the permission.</exception>
    public async Task<Caller> RequireAsync(Permission permission, string? portfolio = null)
    {
        Identity identity = access.Authenticates
            ? signIns.Identify((await authentication.GetAuthenticationStateAsync()).User)
            : new Identity.Known(Caller.Local);
        if (identity is not Identity.Known(Caller caller))
        {
            LastCaller = null;
            throw identity is Identity.Unchecked(string why) ? new PageException(why) : new SignedOutException();
        }

        LastCaller = caller;
        WasSignedIn = true;
        permission.Require(caller, portfolio);
        return caller;
    }
}

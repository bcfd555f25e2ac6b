using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.WebUtilities;

namespace Amsaa.Scheduler.Web.Access.SigningIn;

/// <summary>Why a sign-in failed. An address carries only this, so that a link cannot put words on the page.</summary>
internal enum SignInFault
{
    BadKey,
    KeysAway,
    NoRole,
    Provider,
}

/// <summary>What the sign-in page's forms go to.</summary>
public static class SignInRoutes
{
    public static void MapTo(WebApplication app)
    {
        app.MapPost("/sign-in/key", SignInWithKeyAsync).ExcludeFromDescription();
        app.MapGet("/sign-in/provider", ProviderSignIn.BeginAsync).ExcludeFromDescription();
        app.MapPost("/sign-out", SignOut).ExcludeFromDescription();
    }

    /// <summary>The sign-in page's address.</summary>
    /// <param name="then">Where to go once signed in.</param>
    internal static string PageFor(string? then, SignInFault? fault = null)
    {
        string destination = LocalOrHome(then);
        return QueryHelpers.AddQueryString("/sign-in", new Dictionary<string, string?>
        {
            ["then"] = destination == "/" ? null : destination,
            ["fault"] = fault?.ToString(),
        });
    }

    /// <summary>Keeps to the dashboard, so that a link cannot send someone elsewhere once they sign in.</summary>
    internal static string LocalOrHome(string? address) =>
        address is ['/', ..] && RedirectHttpResult.IsLocalUrl(address) && address.All(char.IsAscii) ? address : "/";

    private static async Task<RedirectHttpResult> SignInWithKeyAsync(
        HttpContext context, SignIns signIns, ILogger<Caller> logger)
    {
        IFormCollection form = context.Request.ContentType == "application/x-www-form-urlencoded"
            ? await context.Request.ReadFormAsync(context.RequestAborted)
            : FormCollection.Empty;
        string hash = ApiKey.HashOf(form["key"].ToString().Trim());
        KeyRing? keys = context.RequestServices.GetService<KeyRing>();
        Identity Identify() => keys?.IdentifyByHash(hash) ?? new Identity.Refused("This daemon takes no keys.");
        switch (Identify())
        {
            case Identity.Known:
                signIns.Begin(context, Identify);
                return TypedResults.Redirect(LocalOrHome(form["then"]));
            case Identity.Refused(string why):
                logger.CredentialRefused(context.Connection.RemoteIpAddress, why);
                return TypedResults.Redirect(PageFor(form["then"], SignInFault.BadKey));
            default:
                return TypedResults.Redirect(PageFor(form["then"], SignInFault.KeysAway));
        }
    }

    private static RedirectHttpResult SignOut(HttpContext context, SignIns signIns)
    {
        signIns.End(context);
        return TypedResults.Redirect(PageFor(null));
    }
}

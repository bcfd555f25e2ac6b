using System.Security.Claims;
using System.Security.Cryptography;
using Amsaa.Scheduler.Web.Callers;
using Microsoft.Extensions.Caching.Memory;

namespace Amsaa.Scheduler.Web.Access.SigningIn;

/// <summary>
/// Who has signed in to this replica's dashboard. A cookie holds only a random id, so signing out ends the sign-in for
/// every tab, and no key stays in a browser.
/// </summary>
internal sealed class SignIns : IDisposable
{
    private const string Cookie = "amsaa-sign-in";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private readonly MemoryCache _byId = new(new MemoryCacheOptions());

    /// <param name="identify">Is asked at every use, so that revoking a key ends its sign-ins.</param>
    public void Begin(HttpContext context, Func<Identity> identify)
    {
        string id = RandomNumberGenerator.GetHexString(64);
        _byId.Remove(IdIn(context));
        _byId.Set(id, identify, Lifetime);
        var options = new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Lax, Secure = IsSecure(context) };
        context.Response.Cookies.Append(CookieFor(context), id, options);
    }

    public void End(HttpContext context)
    {
        _byId.Remove(IdIn(context));
        context.Response.Cookies.Delete(CookieFor(context));
    }

    /// <summary>Also puts the sign-in's id on the request's user, which is all that an open page keeps.</summary>
    public Identity Identify(HttpContext context)
    {
        context.User = new ClaimsPrincipal(new ClaimsIdentity([new Claim(Cookie, IdIn(context))]));
        return Identify(context.User);
    }

    public Identity Identify(ClaimsPrincipal user)
    {
        Identity? identity = _byId.Get<Func<Identity>>(user.FindFirstValue(Cookie) ?? "")?.Invoke();
        return identity is null or Identity.Refused ? new Identity.Absent() : identity;
    }

    public void Dispose() => _byId.Dispose();

    private static string IdIn(HttpContext context) => context.Request.Cookies[CookieFor(context)] ?? "";

    /// <summary>A browser shares a host's cookies among its ports, so each daemon needs a name of its own.</summary>
    private static string CookieFor(HttpContext context) =>
        context.Request.Host.Port is { } port ? $"{Cookie}-{port}" : Cookie;

    /// <summary>Behind a proxy that ends TLS, only the Origin header or the settings show that HTTPS is used.</summary>
    private static bool IsSecure(HttpContext context) => context.Request.IsHttps
        || context.Request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal)
        || context.RequestServices.GetService<OidcSettings>()?.Client?.RedirectUri?.Scheme == Uri.UriSchemeHttps;
}

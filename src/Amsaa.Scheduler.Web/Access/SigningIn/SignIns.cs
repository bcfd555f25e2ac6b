using System.Security.Claims;
using System.Security.Cryptography;
using Amsaa.Scheduler.Web.Callers;
using Microsoft.Extensions.Caching.Memory;

namespace Amsaa.Scheduler.Web.Access.SigningIn;

/// <summary>
/// Who has signed in to this replica's dashboard. A cookie holds only a random id, so signing out ends it for every tab, and
/// no key stays in a browser.
/// </summary>
internal sealed class SignIns : IDisposable
{
    private const string Cookie = "amsaa-sign-in";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private readonly MemoryCache _open = new(new MemoryCacheOptions());

    /// <param name="identify">Is asked at every use, so that revoking a key ends its sign-ins.</param>
    public void Begin(HttpContext context, Func<Identity> identify)
    {
        string id = RandomNumberGenerator.GetHexString(64);
        _open.Remove(context.Request.Cookies[CookieFor(context)] ?? "");
        _open.Set(id, identify, Lifetime);
        context.Response.Cookies.Append(CookieFor(context), id, new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Lax, Secure = IsSecure(context) });
    }

    public void End(HttpContext context)
    {
        _open.Remove(context.Request.Cookies[CookieFor(context)] ?? "");
        context.Response.Cookies.Delete(CookieFor(context));
    }

    /// <summary>Also notes the sign-in on the request's user, which is all that an open page keeps of its request.</summary>
    public Identity Identify(HttpContext context)
    {
        context.User = new ClaimsPrincipal(new ClaimsIdentity([new Claim(Cookie, context.Request.Cookies[CookieFor(context)] ?? "")]));
        return Identify(context.User);
    }

    public Identity Identify(ClaimsPrincipal user) =>
        _open.Get<Func<Identity>>(user.FindFirstValue(Cookie) ?? "")?.Invoke() is { } identity and not Identity.Refused ? identity : new Identity.Absent();

    public void Dispose() => _open.Dispose();

    /// <summary>A browser shares a host's cookies among its ports, so two daemons on one machine would sign each other's people out.</summary>
    private static string CookieFor(HttpContext context) => context.Request.Host.Port is { } port ? $"{Cookie}-{port}" : Cookie;

    /// <summary>Behind a proxy that ends TLS, only the browser's word or the settings show it.</summary>
    private static bool IsSecure(HttpContext context) => context.Request.IsHttps
        || context.Request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal)
        || context.RequestServices.GetService<OidcSettings>()?.Client?.RedirectUri?.Scheme == Uri.UriSchemeHttps;
}

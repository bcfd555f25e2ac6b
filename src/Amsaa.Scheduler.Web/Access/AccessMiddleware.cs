using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Access.Oidc;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Http.Extensions;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Access;

/// <summary>Finds out who sent a request, and lets it in if its route's rule allows. It never reads the body.</summary>
internal sealed class AccessMiddleware(
    AccessSettings access, SignIns signIns, ILogger<Caller> logger, KeyRing? keys = null, Tokens? tokens = null)
{
    public async Task IdentifyAsync(HttpContext context, RequestDelegate next)
    {
        context.Features.Set(await IdentityOfAsync(context));
        await next(context);
    }

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        bool isForBrowsers = RouteRules.IsForBrowsers(context.GetEndpoint());
        if (isForBrowsers)
        {
            RequireSameOrigin(context.Request);
        }

        if (!access.Authenticates || RouteRules.IsOpen(context.GetEndpoint()))
        {
            return next(context);
        }

        switch (RequestCredentials.IdentityOf(context))
        {
            case Identity.Known(Caller caller):
                Authorize(caller, context);
                return next(context);
            case Identity.Unchecked(string why):
                // Not 401, which a lab would take as final and drop its report.
                context.Response.Headers.RetryAfter = "5";
                return ProblemResponses.TryLater(why).ExecuteAsync(context);
            case Identity.Absent when isForBrowsers && AsksForPage(context.Request):
                string signInPage = SignInRoutes.PageFor(context.Request.GetEncodedPathAndQuery());
                return TypedResults.Redirect(signInPage).ExecuteAsync(context);
            case Identity.Refused(string why):
                logger.CredentialRefused(context.Connection.RemoteIpAddress, why);
                context.Response.Headers.WWWAuthenticate = "Bearer error=\"invalid_token\"";
                return ProblemResponses.Of(Status401Unauthorized, why).ExecuteAsync(context);
            default:
                context.Response.Headers.WWWAuthenticate = "Bearer";
                const string Advice = "This needs a key or a token, in the header Authorization: Bearer.";
                return ProblemResponses.Of(Status401Unauthorized, Advice).ExecuteAsync(context);
        }
    }

    /// <summary>A browser sends our cookie even when another site's page makes the request.</summary>
    private static void RequireSameOrigin(HttpRequest request)
    {
        if (request.Headers.Origin is [{ } origin, ..] && origin.Split("://")[^1] != request.Host.Value)
        {
            throw new ForbiddenException(
                $"The dashboard takes no requests from a web page at {UserText.Quote(origin)}.");
        }
    }

    private static bool AsksForPage(HttpRequest request) =>
        HttpMethods.IsGet(request.Method)
        && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);

    private async ValueTask<Identity> IdentityOfAsync(HttpContext context)
    {
        if (!access.Authenticates)
        {
            return new Identity.Known(Caller.Local);
        }

        if (RequestCredentials.CredentialIn(context.Request) is not { } credential)
        {
            return RouteRules.IsForBrowsers(context.GetEndpoint()) ? signIns.Identify(context) : new Identity.Absent();
        }

        if (tokens is not null && Tokens.LooksLikeToken(credential))
        {
            return await tokens.IdentifyAsync(context, credential);
        }

        return keys?.Identify(credential)
            ?? new Identity.Refused("This daemon takes only its identity provider's tokens.");
    }

    /// <exception cref="ForbiddenException">The route's rule does not allow it.</exception>
    private void Authorize(Caller caller, HttpContext context)
    {
        // With no route, all that follows is the framework's 404 or 405.
        if (context.GetEndpoint() is not RouteEndpoint route)
        {
            return;
        }

        Permission permission = RouteRules.PermissionFor(route)
            ?? throw new ForbiddenException("This route has no access rule, so nobody may use it.");
        string? portfolio = RouteRules.NamesPortfolio(route)
            ? context.Request.PortfolioId($"{context.GetRouteValue("id")}")
            : null;
        permission.Require(caller, portfolio);

        // Retrying or discarding a parked message stores no event that names the caller, so it is logged.
        if (permission == Permission.Repair)
        {
            logger.Asked(caller.Actor, permission.Description, context.Request.Method, context.Request.Path);
        }
    }
}

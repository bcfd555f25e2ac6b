using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Access.Oidc;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Http.Extensions;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Access;

/// <summary>Finds out who sent a request, and lets it on only if its route's rule allows. Neither step reads the body.</summary>
internal sealed class AccessMiddleware(AccessSettings access, SignIns signIns, ILogger<Caller> logger, KeyRing? keys = null, Tokens? tokens = null)
{
    public async Task IdentifyAsync(HttpContext context, RequestDelegate next)
    {
        context.Features.Set(
            !access.Authenticates ? new Identity.Known(Caller.Local)
            : RequestCredentials.CredentialIn(context.Request) is not { } credential ? RouteRules.IsForBrowsers(context.GetEndpoint()) ? signIns.Identify(context) : new Identity.Absent()
            : tokens is not null && Tokens.LooksLikeOne(credential) ? await tokens.IdentifyAsync(context, credential)
            : keys?.Identify(credential) ?? new Identity.Refused("This daemon takes only its identity provider's tokens."));
        await next(context);
    }

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        // A browser sends its cookie with the requests of other pages too.
        bool isForBrowsers = RouteRules.IsForBrowsers(context.GetEndpoint());
        if (isForBrowsers && context.Request.Headers.Origin is [{ } origin, ..] && origin.Split("://")[^1] != context.Request.Host.Value)
        {
            throw new ForbiddenException($"The dashboard takes no requests from a web page at {UserText.Quote(origin)}.");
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
                return ProblemResponses.Of(Status503ServiceUnavailable, $"{why} Send the same request again later.").ExecuteAsync(context);
            case Identity.Absent when isForBrowsers && HttpMethods.IsGet(context.Request.Method) && context.Request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal):
                return TypedResults.Redirect(SignInRoutes.PageFor(context.Request.GetEncodedPathAndQuery())).ExecuteAsync(context);
            case Identity.Refused(string why):
                logger.CredentialRefused(context.Connection.RemoteIpAddress, why);
                context.Response.Headers.WWWAuthenticate = "Bearer error=\"invalid_token\"";
                return ProblemResponses.Of(Status401Unauthorized, why).ExecuteAsync(context);
            default:
                context.Response.Headers.WWWAuthenticate = "Bearer";
                return ProblemResponses.Of(Status401Unauthorized, "This needs a key or a token, in the header Authorization: Bearer.").ExecuteAsync(context);
        }
    }

    /// <exception cref="ForbiddenException">The route's rule does not allow it.</exception>
    private void Authorize(Caller caller, HttpContext context)
    {
        // With no route, all that follows is the framework's 404 or 405.
        if (context.GetEndpoint() is not RouteEndpoint route)
        {
            return;
        }

        Permission right = RouteRules.RightFor(route) ?? throw new ForbiddenException("This route has no access rule, so nobody may use it.");
        right.Require(caller, RouteRules.NamesPortfolio(route) ? context.Request.PortfolioId($"{context.GetRouteValue("id")}") : null);

        // No event names whoever retries or discards a parked message.
        if (right == Permission.Repair)
        {
            logger.Asked(caller.Actor, right.Doing, context.Request.Method, context.Request.Path);
        }
    }
}

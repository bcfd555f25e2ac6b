using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Web.Access.Oidc;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Amsaa.Scheduler.Web.Access.SigningIn;

/// <summary>Signs people in through the OIDC provider, by the code flow with PKCE. Their rights come from the ID token.</summary>
public static class ProviderSignIn
{
    public const string CallbackPath = "/sign-in/callback";

    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    public static void AddTo(IServiceCollection services, OidcSettings oidc)
    {
        if (oidc.Client is not { } client)
        {
            return;
        }

        new AuthenticationBuilder(services).AddOpenIdConnect(flow =>
        {
            (flow.Authority, flow.ClientId, flow.ClientSecret, flow.CallbackPath) = (oidc.Authority.AbsoluteUri, client.Id, client.Secret, CallbackPath);
            (flow.ResponseType, flow.ResponseMode) = (OpenIdConnectResponseType.Code, OpenIdConnectResponseMode.Query);
            (flow.SignedOutCallbackPath, flow.RemoteSignOutPath, flow.DisableTelemetry) = (default, default, true);
            flow.RequireHttpsMetadata = oidc.Authority.Scheme == Uri.UriSchemeHttps;
            (flow.BackchannelHttpHandler, flow.BackchannelTimeout) = (Tokens.BackchannelTo(oidc), TimeSpan.FromSeconds(10));

            // The answer comes as a plain link, so these need not be cookies that only HTTPS can set.
            foreach (CookieBuilder cookie in (CookieBuilder[])[flow.NonceCookie, flow.CorrelationCookie])
            {
                (cookie.SameSite, cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
            }

            flow.Events.OnRedirectToIdentityProvider = leaving =>
            {
                leaving.ProtocolMessage.RedirectUri = client.RedirectUri?.AbsoluteUri ?? leaving.ProtocolMessage.RedirectUri;
                return Task.CompletedTask;
            };
            flow.Events.OnTokenValidated = validated =>
            {
                validated.HttpContext.Items[Scheme] = Tokens.IdentifyValidated(validated.TokenEndpointResponse?.IdToken ?? "", oidc);
                return Task.CompletedTask;
            };
            flow.Events.OnTicketReceived = FinishAsync;
            flow.Events.OnRemoteFailure = failed =>
            {
                failed.HandleResponse();
                failed.Response.Redirect(SignInRoutes.PageFor(failed.Properties?.RedirectUri, SignInFault.Provider));
                return Task.CompletedTask;
            };
        });
    }

    public static async Task BeginAsync(string? then, HttpContext context, AccessSettings access, ILogger<Tokens> logger)
    {
        if (access.Oidc is not { Client: not null } oidc)
        {
            context.Response.Redirect(SignInRoutes.PageFor(then));
            return;
        }

        try
        {
            await context.ChallengeAsync(Scheme, new AuthenticationProperties { RedirectUri = SignInRoutes.Local(then) });
        }
        catch (Exception error) when (error is InvalidOperationException or HttpRequestException or OpenIdConnectProtocolException)
        {
            logger.ProviderAway(oidc.Authority, UserText.Printable(error.GetBaseException().Message));
            context.Response.Redirect(SignInRoutes.PageFor(then, SignInFault.Provider));
        }
    }

    private static Task FinishAsync(TicketReceivedContext received)
    {
        received.HandleResponse();
        if (received.HttpContext.Items[Scheme] is Identity.Known { Caller.Roles.Count: > 0 } known)
        {
            received.HttpContext.RequestServices.GetRequiredService<SignIns>().Begin(received.HttpContext, () => known);
            received.Response.Redirect(SignInRoutes.Local(received.ReturnUri));
        }
        else
        {
            received.Response.Redirect(SignInRoutes.PageFor(received.ReturnUri, SignInFault.NoRole));
        }

        return Task.CompletedTask;
    }
}

using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Web.Access.Oidc;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Amsaa.Scheduler.Web.Access.SigningIn;

/// <summary>Signs people in through the OIDC provider, by the code flow with PKCE. The ID token gives roles.</summary>
public static class ProviderSignIn
{
    public const string CallbackPath = "/sign-in/callback";

    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    internal static void AddTo(IServiceCollection services, OidcSettings oidc)
    {
        if (oidc.Client is { } client)
        {
            new AuthenticationBuilder(services).AddOpenIdConnect(flow =>
            {
                Configure(flow, oidc, client);
                HandleEvents(flow.Events, oidc, client);
            });
        }
    }

    /// <param name="then">Where to go once signed in.</param>
    internal static async Task BeginAsync(
        string? then, HttpContext context, AccessSettings access, ILogger<Tokens> logger)
    {
        if (access.Oidc is not { Client: not null } oidc)
        {
            context.Response.Redirect(SignInRoutes.PageFor(then));
            return;
        }

        try
        {
            var properties = new AuthenticationProperties { RedirectUri = SignInRoutes.LocalOrHome(then) };
            await context.ChallengeAsync(Scheme, properties);
        }
        catch (Exception error)
            when (error is InvalidOperationException or HttpRequestException or OpenIdConnectProtocolException)
        {
            logger.ProviderAway(oidc.Authority, UserText.Printable(error.GetBaseException().Message));
            context.Response.Redirect(SignInRoutes.PageFor(then, SignInFault.Provider));
        }
    }

    private static void Configure(OpenIdConnectOptions flow, OidcSettings oidc, OidcClient client)
    {
        flow.Authority = oidc.Authority.AbsoluteUri;
        flow.ClientId = client.Id;
        flow.ClientSecret = client.Secret;
        flow.CallbackPath = CallbackPath;
        flow.ResponseType = OpenIdConnectResponseType.Code;
        flow.ResponseMode = OpenIdConnectResponseMode.Query;
        flow.SignedOutCallbackPath = default;
        flow.RemoteSignOutPath = default;
        flow.DisableTelemetry = true;
        flow.RequireHttpsMetadata = oidc.Authority.Scheme == Uri.UriSchemeHttps;
        flow.BackchannelHttpHandler = Tokens.BackchannelTo(oidc);
        flow.BackchannelTimeout = TimeSpan.FromSeconds(10);

        // The provider answers with a redirect and not a cross-site post, so Lax cookies do, and they work over HTTP.
        foreach (CookieBuilder cookie in new[] { flow.NonceCookie, flow.CorrelationCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }
    }

    private static void HandleEvents(OpenIdConnectEvents events, OidcSettings oidc, OidcClient client)
    {
        events.OnRedirectToIdentityProvider = leaving =>
        {
            OpenIdConnectMessage message = leaving.ProtocolMessage;
            message.RedirectUri = client.RedirectUri?.AbsoluteUri ?? message.RedirectUri;
            return Task.CompletedTask;
        };
        events.OnTokenValidated = validated =>
        {
            string idToken = validated.TokenEndpointResponse?.IdToken ?? "";
            validated.HttpContext.Items[Scheme] = Tokens.IdentifyValidated(idToken, oidc);
            return Task.CompletedTask;
        };
        events.OnTicketReceived = FinishAsync;
        events.OnRemoteFailure = failed =>
        {
            failed.HandleResponse();
            failed.Response.Redirect(SignInRoutes.PageFor(failed.Properties?.RedirectUri, SignInFault.Provider));
            return Task.CompletedTask;
        };
    }

    private static Task FinishAsync(TicketReceivedContext received)
    {
        received.HandleResponse();
        HttpContext context = received.HttpContext;
        if (context.Items[Scheme] is Identity.Known { Caller.Roles.Count: > 0 } known)
        {
            context.RequestServices.GetRequiredService<SignIns>().Begin(context, () => known);
            received.Response.Redirect(SignInRoutes.LocalOrHome(received.ReturnUri));
        }
        else
        {
            received.Response.Redirect(SignInRoutes.PageFor(received.ReturnUri, SignInFault.NoRole));
        }

        return Task.CompletedTask;
    }
}

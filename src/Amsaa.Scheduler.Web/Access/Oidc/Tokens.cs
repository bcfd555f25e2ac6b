using System.Buffers.Text;
using System.Text.Json;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.Tokens;

namespace Amsaa.Scheduler.Web.Access.Oidc;

/// <summary>Checks OIDC bearer tokens against the signing keys that the provider publishes.</summary>
internal sealed class Tokens(OidcSettings oidc, IOptionsMonitor<JwtBearerOptions> options, ILogger<Tokens> logger)
{
    private const string Scheme = JwtBearerDefaults.AuthenticationScheme;

    private volatile string? _fault;

    public static void AddTo(IServiceCollection services, OidcSettings oidc)
    {
        services.AddSingleton(oidc)
            .AddSingleton<Tokens>()
            .AddSingleton<IAuthenticationConfigurationProvider, NoOtherSettings>()
            .AddAuthenticationCore()
            .AddWebEncoders();
        new AuthenticationBuilder(services).AddJwtBearer(jwt =>
        {
            jwt.Authority = oidc.Authority.AbsoluteUri;
            jwt.Audience = oidc.Audience;
            jwt.RequireHttpsMetadata = oidc.Authority.Scheme == Uri.UriSchemeHttps;
            jwt.BackchannelHttpHandler = BackchannelTo(oidc);
            jwt.BackchannelTimeout = TimeSpan.FromSeconds(10);
            jwt.TokenValidationParameters.ClockSkew = TimeSpan.FromSeconds(30);
            jwt.SaveToken = false;
            jwt.Events = new JwtBearerEvents();
            jwt.Events.OnMessageReceived = received =>
            {
                // So that the token whose claims are read is the very one that was validated.
                received.Token = RequestCredentials.CredentialIn(received.Request);
                return Task.CompletedTask;
            };
        });

        // With one scheme the framework would try it on every request, keys and health probes included.
        AppContext.SetSwitch("Microsoft.AspNetCore.Authentication.SuppressAutoDefaultScheme", true);
    }

    public static SocketsHttpHandler BackchannelTo(OidcSettings oidc) =>
        new() { UseProxy = !oidc.Authority.IsLoopback, PooledConnectionLifetime = TimeSpan.FromMinutes(5) };

    /// <param name="token">Must have been validated, since this reads its claims without checking them.</param>
    public static Identity IdentifyValidated(string token, OidcSettings oidc)
    {
        byte[] payload = Base64Url.DecodeFromChars(token.Split('.')[1]);
        return TokenClaims.Identify(JsonElement.Parse(payload), oidc);
    }

    public static bool LooksLikeToken(string credential) => credential.AsSpan().Count('.') == 2;

    public async Task<Identity> IdentifyAsync(HttpContext context, string token)
    {
        if (!await HasSigningKeysAsync(context.RequestAborted))
        {
            return new Identity.Unchecked("The daemon cannot get the signing keys of its identity provider.");
        }

        AuthenticateResult result = await context.AuthenticateAsync(Scheme);
        return result.Succeeded ? IdentifyValidated(token, oidc) : new Identity.Refused(ReasonFor(result.Failure));
    }

    private static string ReasonFor(Exception? failure) => failure switch
    {
        SecurityTokenExpiredException => "The token has expired.",
        SecurityTokenNotYetValidException => "The token is not valid yet.",
        SecurityTokenInvalidAudienceException => "The token is meant for another audience.",
        SecurityTokenInvalidIssuerException => "The token is from another issuer.",
        SecurityTokenInvalidSignatureException => "The token is not signed by the identity provider.",
        _ => "The token is not valid.",
    };

    /// <summary>
    /// Without signing keys, the framework would refuse a good token as invalid. Keys that were once fetched are kept
    /// through an outage of the provider.
    /// </summary>
    private async Task<bool> HasSigningKeysAsync(CancellationToken aborted)
    {
        try
        {
            await (options.Get(Scheme).ConfigurationManager?.GetConfigurationAsync(aborted) ?? Task.CompletedTask);
            _fault = null;
            return true;
        }
        catch (InvalidOperationException error)
        {
            string reason = UserText.Printable(error.GetBaseException().Message);
            if (Interlocked.Exchange(ref _fault, reason) != reason)
            {
                logger.ProviderAway(oidc.Authority, reason);
            }

            return false;
        }
    }

    /// <summary>Stops ASP.NET's own Authentication settings from adding issuers and keys to ours.</summary>
    internal sealed class NoOtherSettings : IAuthenticationConfigurationProvider
    {
        public IConfiguration AuthenticationConfiguration { get; } = new ConfigurationBuilder().Build();
    }
}

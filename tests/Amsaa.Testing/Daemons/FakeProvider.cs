using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Amsaa.Testing.Daemons;

/// <summary>A fake OIDC provider on loopback. It publishes a signing key and signs what it is told to, and proves nothing about a real one.</summary>
public sealed class FakeProvider : IAsyncDisposable
{
    public const string Audience = "amsaa";

    private readonly RSA _key = RSA.Create(2048);
    private readonly WebApplication _app;

    private FakeProvider()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        RSAParameters open = _key.ExportParameters(includePrivateParameters: false);
        _app.Run(context =>
        {
            context.Response.StatusCode = IsAway ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK;
            return context.Request.Path.Value switch
            {
                "/keys" => context.Response.WriteAsJsonAsync(
                    new { keys = new[] { new { kty = "RSA", use = "sig", kid = "1", n = Base64UrlEncoder.Encode(open.Modulus), e = Base64UrlEncoder.Encode(open.Exponent) } } }),
                "/authorize" => AuthorizeAsync(context),
                "/token" => RedeemAsync(context),
                _ => context.Response.WriteAsJsonAsync(new { issuer = Url, jwks_uri = $"{Url}/keys", authorization_endpoint = $"{Url}/authorize", token_endpoint = $"{Url}/token" }),
            };
        });
    }

    public string Url => _app.Urls.Single();

    public bool IsAway { get; set; }

    /// <summary>Whom it signs in, without asking, as changes for <see cref="Claims"/>.</summary>
    public string Person { get; set; } = "\"name\": null";

    public static async Task<FakeProvider> StartAsync()
    {
        var provider = new FakeProvider();
        await provider._app.StartAsync();
        return provider;
    }

    /// <param name="changes">JSON fields that replace those of a planner's good token. Null removes one.</param>
    public string Claims(string changes = "")
    {
        var claims = new JsonObject { ["iss"] = Url, ["aud"] = Audience, ["sub"] = "u-17", ["roles"] = new JsonArray("planner"), ["exp"] = DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds() };
        foreach ((string name, JsonNode? value) in JsonNode.Parse($"{{{changes}}}")!.AsObject())
        {
            claims.Remove(name);
            if (value is not null)
            {
                claims[name] = value.DeepClone();
            }
        }

        return claims.ToJsonString();
    }

    public string Token(string changes = "", RSA? signer = null) => new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false }
        .CreateToken(Claims(changes), new SigningCredentials(new RsaSecurityKey(signer ?? _key) { KeyId = "1" }, SecurityAlgorithms.RsaSha256) { CryptoProviderFactory = new() { CacheSignatureProviders = false } });

    public async ValueTask DisposeAsync()
    {
        await _app.DisposeAsync();
        _key.Dispose();
    }

    // The code carries all that redeeming it must check.
    private static Task AuthorizeAsync(HttpContext context)
    {
        IQueryCollection asked = context.Request.Query;
        context.Response.Redirect($"{asked["redirect_uri"]}?code={asked["code_challenge"]}~{asked["nonce"]}&state={asked["state"]}");
        return Task.CompletedTask;
    }

    private async Task RedeemAsync(HttpContext context)
    {
        IFormCollection form = await context.Request.ReadFormAsync();
        string[] code = form["code"].ToString().Split('~');
        string claims = $"\"aud\": \"{form["client_id"]}\", \"nonce\": \"{code[1]}\", \"iat\": {DateTimeOffset.UtcNow.ToUnixTimeSeconds()}, {Person}";
        await context.Response.WriteAsJsonAsync<object>(code[0] == Base64UrlEncoder.Encode(SHA256.HashData(Encoding.ASCII.GetBytes(form["code_verifier"].ToString())))
            ? new { token_type = "Bearer", access_token = "unused", id_token = Token(claims) }
            : new { error = "invalid_grant" });
    }
}

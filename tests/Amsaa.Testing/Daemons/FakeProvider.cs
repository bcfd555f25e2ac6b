using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Amsaa.Testing.Daemons;

/// <summary>
/// A fake OIDC provider on loopback. It publishes a signing key and signs what it is told to, and proves nothing about
/// a real one.
/// </summary>
public sealed class FakeProvider : IAsyncDisposable
{
    public const string Audience = "amsaa";

    private const string KeyId = "1";

    private readonly RSA _key = RSA.Create(2048);
    private readonly WebApplication _app;

    private FakeProvider()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(AnswerAsync);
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
        var claims = new JsonObject
        {
            ["iss"] = Url,
            ["aud"] = Audience,
            ["sub"] = "u-17",
            ["roles"] = new JsonArray("planner"),
            ["exp"] = DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds(),
        };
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

    public string Token(string changes = "", RSA? signer = null)
    {
        var key = new RsaSecurityKey(signer ?? _key) { KeyId = KeyId };
        var credentials = new SigningCredentials(key, SecurityAlgorithms.RsaSha256)
        {
            // A cached provider would outlive its key, which is disposed with the test.
            CryptoProviderFactory = new() { CacheSignatureProviders = false },
        };
        var handler = new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false };
        return handler.CreateToken(Claims(changes), credentials);
    }

    public async ValueTask DisposeAsync()
    {
        await _app.DisposeAsync();
        _key.Dispose();
    }

    private Task AnswerAsync(HttpContext context)
    {
        context.Response.StatusCode = IsAway ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK;
        return context.Request.Path.Value switch
        {
            "/keys" => PublishKeyAsync(context),
            "/authorize" => AuthorizeAsync(context),
            "/token" => RedeemAsync(context),
            _ => context.Response.WriteAsJsonAsync(new
            {
                issuer = Url,
                jwks_uri = $"{Url}/keys",
                authorization_endpoint = $"{Url}/authorize",
                token_endpoint = $"{Url}/token",
            }),
        };
    }

    private Task PublishKeyAsync(HttpContext context)
    {
        RSAParameters publicKey = _key.ExportParameters(includePrivateParameters: false);
        var key = new
        {
            kty = "RSA",
            use = "sig",
            kid = KeyId,
            n = Base64UrlEncoder.Encode(publicKey.Modulus),
            e = Base64UrlEncoder.Encode(publicKey.Exponent),
        };
        return context.Response.WriteAsJsonAsync(new { keys = new[] { key } });
    }

    // The code carries all that redeeming it must check.
    private static Task AuthorizeAsync(HttpContext context)
    {
        IQueryCollection query = context.Request.Query;
        string code = $"{query["code_challenge"]}~{query["nonce"]}";
        context.Response.Redirect($"{query["redirect_uri"]}?code={code}&state={query["state"]}");
        return Task.CompletedTask;
    }

    private async Task RedeemAsync(HttpContext context)
    {
        IFormCollection form = await context.Request.ReadFormAsync();
        string[] code = form["code"].ToString().Split('~');
        (string challenge, string nonce) = (code[0], code[1]);
        byte[] verifier = Encoding.ASCII.GetBytes(form["code_verifier"].ToString());
        if (challenge != Base64UrlEncoder.Encode(SHA256.HashData(verifier)))
        {
            await context.Response.WriteAsJsonAsync(new { error = "invalid_grant" });
            return;
        }

        long now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        string token = Token($"\"aud\": \"{form["client_id"]}\", \"nonce\": \"{nonce}\", \"iat\": {now}, {Person}");
        var tokens = new { token_type = "Bearer", access_token = "unused", id_token = token };
        await context.Response.WriteAsJsonAsync(tokens);
    }
}

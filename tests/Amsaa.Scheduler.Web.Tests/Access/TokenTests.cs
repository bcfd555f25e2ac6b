using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Testing.Daemons;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Access;

public sealed class TokenTests : AccessTest
{
    private const string Portfolios = "/api/v1/portfolios";

    [Fact]
    public async Task Only_a_current_token_that_the_provider_signed_for_us_is_let_in()
    {
        await using FakeProvider fake = await FakeProvider.StartAsync();
        await StartAsync(access => access with { Oidc = new OidcSettings(new Uri(fake.Url), FakeProvider.Audience) });
        using var stranger = RSA.Create(2048);
        string[] good = fake.Token().Split('.');
        long now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        var sharedSecret = new SigningCredentials(
            new SymmetricSecurityKey(new byte[32]) { KeyId = "1" }, SecurityAlgorithms.HmacSha256);
        (string Token, string Reason)[] bad =
        [
            (fake.Token($"\"exp\": {now - 60}"), "expired"),
            (fake.Token("\"exp\": null"), "not valid"),
            (fake.Token($"\"nbf\": {now + 1800}"), "not valid yet"),
            (fake.Token("\"aud\": \"payroll\""), "another audience"),
            (fake.Token("\"aud\": null"), "another audience"),
            (fake.Token("\"iss\": \"https://issuer.invalid\""), "another issuer"),
            (fake.Token("\"sub\": null"), "no sub"),
            (fake.Token(signer: stranger), "not signed"),
            (new JsonWebTokenHandler().CreateToken(fake.Claims()), "not signed"),
            (new JsonWebTokenHandler().CreateToken(fake.Claims(), sharedSecret), "not signed"),
            ($"{good[0]}.{good[1]}.", "not signed"),
            ($"{good[0]}.{Base64UrlEncoder.Encode(fake.Claims("\"roles\": \"admin\""))}.{good[2]}", "not signed"),
            ("a.b.c", "not valid"),
        ];

        foreach ((string token, string reason) in bad)
        {
            Assert.Contains(reason, (await GetAsync(token, Portfolios)).Expect(Unauthorized).Text("detail"));
        }

        string twoLines = fake.Token("\"preferred_username\": \"planning\\nkey:root\"");
        (await SendAsync(twoLines, "PUT", Discovery, Samples.Portfolio())).Expect(Created);
        JsonNode defined = (await ListAsync(Admin, Discovery + "/events"))[0];
        Assert.Equal("oidc:u-17 (planning\\u000Akey:root)", defined.Text("actor"));
        (await GetAsync(fake.Token(), "/metrics")).Expect(Forbidden);
        (await GetAsync(fake.Token("\"roles\": [\"Admin\", \"3\", 3]"), Portfolios)).Expect(Forbidden);
        string manyRoles = fake.Token("\"roles\": [\"planner\", \"auditor\", \"staff\"]");
        Assert.Equal(OK, (await GetAsync(manyRoles, "/metrics")).Status);
    }

    [Fact]
    public async Task Claims_that_the_settings_name_give_roles_and_limits_and_a_missing_limit_allows_nothing()
    {
        await using FakeProvider fake = await FakeProvider.StartAsync();
        const string PortfoliosClaim = "https://claims.invalid/portfolios";
        var oidc = new OidcSettings(
            new Uri(fake.Url), FakeProvider.Audience, "realm.roles", "email", PortfoliosClaim, LabsClaim: "labs");
        await StartAsync(access => access with { Oidc = oidc });
        await DefineAsync();
        string Token(string role, string portfolios, string labs) => fake.Token(
            $$""" "realm": {"roles": ["{{role}}"]}, "{{PortfoliosClaim}}": {{portfolios}}, "labs": {{labs}} """);

        Assert.Single(await ListAsync(Token("auditor", "\"*\"", "[\"*\"]"), Portfolios));
        Assert.Empty(await ListAsync(Token("auditor", "null", "\"*\""), Portfolios));
        (await GetAsync(Token("auditor", "[\"other\"]", "\"*\""), Discovery)).Expect(Forbidden);
        (await GetAsync(Token("auditor", "\"*\"", "[\"Lab 1\"]"), Discovery)).Expect(Forbidden);
        (await GetAsync(Token("nobody", "\"*\"", "\"*\""), Discovery)).Expect(Forbidden);
        (await GetAsync(Token("lab", "\"*\"", "[]"), Discovery + "/commands?lab=Lab%201")).Expect(Forbidden);
        JsonNode[] commands = await ListAsync(Token("lab", "[\"discovery\"]", "\"Lab 2\""), Discovery + "/commands");
        Assert.Equal("Lab 2", Assert.Single(commands).Text("lab"));
    }

    [Fact]
    public async Task While_the_provider_has_never_answered_tokens_must_wait_and_keys_work()
    {
        await using FakeProvider fake = await FakeProvider.StartAsync();
        fake.IsAway = true;
        await StartAsync(access => access with { Oidc = new OidcSettings(new Uri(fake.Url), FakeProvider.Audience) });

        (await GetAsync(fake.Token(), Portfolios)).Expect(ServiceUnavailable);
        (await GetAsync(Admin, Portfolios)).Expect(OK);
        fake.IsAway = false;
        await Eventually.HoldsAsync(
            async () => (await GetAsync(fake.Token(), Portfolios)).Status == OK, () => "a token to work");
        fake.IsAway = true;
        (await GetAsync(fake.Token(), Portfolios)).Expect(OK);
    }
}

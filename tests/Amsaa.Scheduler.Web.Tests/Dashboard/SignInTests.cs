using System.Text;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class SignInTests(Chromium chromium, SharedDaemons daemons) : BrowserTest(chromium, daemons)
{
    [Fact]
    public async Task A_key_signs_in_is_the_actor_and_signing_out_ends_every_tab()
    {
        string key = AddKey("planning", "planner");
        await StartWithKeysAsync();
        await DefineAsync();
        await OpenAsync("why");
        await SignInAsync(ApiKey.NewSecret());
        await Expect(Alert).ToContainTextAsync("That key is not known");

        await SignInAsync(key);
        await Button("Accept").ClickAsync();

        await Expect(Section("The decision")).ToContainTextAsync("The holder of the key \"planning\" accepted");
        BrowserContextCookiesResult[] cookies = [.. await Page.Context.CookiesAsync()];
        Assert.Contains(cookies, cookie => cookie.Name.StartsWith("amsaa-sign-in", StringComparison.Ordinal));
        Assert.DoesNotContain(cookies, cookie => cookie.Value.Contains(key) || !cookie.HttpOnly);
        IPage other = await Page.Context.NewPageAsync();
        await other.GotoAsync(Url + "/sign-in?then=/sign-in");

        // Signing in again ends the first sign-in, and its tab goes on under the new one.
        await other.GetByLabel("Your key").FillAsync(AddKey("reviewing", "auditor"));
        await other.GetByLabel("Your key").PressAsync("Enter");
        await Expect(Page.Locator(".visitor")).ToContainTextAsync("reviewing");
        await other.APIRequest.PostAsync(Url + "/sign-out");
        await Expect(Page.GetByLabel("Your key")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task An_auditor_is_offered_no_change_and_a_form_that_is_sent_anyway_is_refused()
    {
        string key = AddKey("reviewing", "planner");
        await StartWithKeysAsync();
        await DefineAsync();
        await OpenAsync("why");
        await SignInAsync(key);
        await Button("Hold P1").ClickAsync();
        await Page.GetByLabel("Reason").WaitForAsync();

        new KeyFile(KeysPath).Change(keys => keys.Select(known => known with { Role = "auditor" }));
        await GiveReasonAsync("Sent by an auditor");

        await Expect(Alert).ToContainTextAsync("may not change portfolios");
        await Button("Cancel").ClickAsync();
        await Expect(Page.Locator("main .rz-button, .top a[href='/import']")).ToHaveCountAsync(0);
        Assert.Equal(2, Daemon.Services.GetRequiredService<Journal>().VersionOf("discovery"));
    }

    [Fact]
    public async Task A_labs_key_reaches_only_its_bench_until_it_is_revoked()
    {
        string key = AddKey("bench-2", "lab", ["discovery"], ["Lab 2"]);
        await StartWithKeysAsync();
        await DefineAsync(requireApproval: false);
        await Page.GotoAsync(Url);
        await SignInAsync(key);

        await Link("discovery").ClickAsync();
        await Button("Report the start").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Status)).ToContainTextAsync("is recorded as started");
        await Expect(Page.Locator("main")).Not.ToContainTextAsync("Lab 1");
        await Page.GetByLabel("Passed").CheckAsync();
        await Button("Report the result").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Status)).ToContainTextAsync("is recorded as passed");
        await Page.ReloadAsync();
        await Page.Locator(".bench").WaitForAsync();
        Assert.Equal(0, await Section("Earlier tasks").CountAsync());
        Assert.Equal(403, (await Page.APIRequest.GetAsync($"{Url}/export?format=csv&portfolio=discovery")).Status);
        foreach (string page in (string[])["now", "why", "outlook", "history", "bench"])
        {
            await OpenAsync(page, more: "&lab=Lab%201");
            await Expect(Page.Locator(".notice"))
                .ToContainTextAsync(page == "bench" ? "You have no lab" : "may not read portfolios");
            await Expect(Page.Locator("main")).Not.ToContainTextAsync("P1");
        }

        new KeyFile(KeysPath).Change(keys => keys.Select(known => known with { Revoked = known.Created }));
        await Expect(Page.GetByLabel("Your key")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_provider_signs_in_whoever_has_a_role()
    {
        await using FakeProvider provider = await FakeProvider.StartAsync();
        var client = new OidcClient("dashboard");
        var oidc = new OidcSettings(new Uri(provider.Url), FakeProvider.Audience) { Client = client };
        await StartOwnDaemonAsync(settings => settings with { Access = new AccessSettings { Oidc = oidc } });
        await DefineAsync();
        await OpenAsync("why");
        (string Claims, string Refusal)[] refused =
            [("\"roles\": []", "has no role here"), ("\"aud\": \"another\"", "did not go through")];

        foreach ((string claims, string refusal) in refused)
        {
            provider.Person = claims;
            await Link("Sign in with your organisation").ClickAsync();
            await Expect(Alert).ToContainTextAsync(refusal);
        }

        provider.Person = "\"preferred_username\": \"planning\"";
        await Link("Sign in with your organisation").ClickAsync();
        await Button("Accept").ClickAsync();
        await Expect(Section("The decision")).ToContainTextAsync("The signed-in user \"u-17 (planning)\" accepted");
    }

    /// <summary>Goes round the API, which would need a credential.</summary>
    private async Task DefineAsync(bool requireApproval = true)
    {
        Portfolio file = PortfolioReader.Read(Encoding.UTF8.GetBytes(Samples.Portfolio())).Portfolio;
        await Daemon.Services.GetRequiredService<DefinitionHandler>().DefineAsync(
            Portfolio.Id, file with { RequireApproval = requireApproval }, Actors.CommandLine, CancellationToken.None);
    }
}

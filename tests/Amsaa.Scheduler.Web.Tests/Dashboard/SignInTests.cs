using System.Net;
using Amsaa.Portfolios.Files;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class SignInTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_key_signs_in_is_the_actor_and_signing_out_ends_every_tab()
    {
        string key = AddKey("planning", "planner");
        await StartWithKeysAsync();
        await OpenAsync("why");
        await SignInAsync(ApiKey.NewSecret());
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("That key is not known");

        await SignInAsync(key);
        await Button("Accept").ClickAsync();

        await Expect(Section("The decision")).ToContainTextAsync("The holder of the key \"planning\" accepted");
        Assert.DoesNotContain(await Page.Context.CookiesAsync(), cookie => cookie.Value.Contains(key) || !cookie.HttpOnly);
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
        await OpenAsync("why");
        await SignInAsync(key);
        await Button("Hold P1").ClickAsync();
        await Page.GetByLabel("Reason").WaitForAsync();

        new KeyFile(KeysPath).Change(keys => keys.Select(known => known with { Role = "auditor" }));
        await GiveReasonAsync("Sent by an auditor");

        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("may not change portfolios");
        await Button("Cancel").ClickAsync();
        await Expect(Page.Locator("main .rz-button, .top a[href='/import']")).ToHaveCountAsync(0);
        Assert.Equal(2, Daemon.Services.GetRequiredService<Journal>().VersionOf("discovery"));
    }

    [Fact]
    public async Task A_labs_key_reaches_only_its_bench_until_it_is_revoked()
    {
        string key = AddKey("bench-2", "lab", ["discovery"], ["Lab 2"]);
        await StartWithKeysAsync(extra: "");
        await Page.GotoAsync(Url);
        await SignInAsync(key);

        await Link("discovery").ClickAsync();
        await Button("Report the start").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Status)).ToContainTextAsync("is recorded as started");
        await Expect(Page.Locator("main")).Not.ToContainTextAsync("Lab 1");
        Assert.Equal(403, (await Page.APIRequest.GetAsync($"{Url}/export?format=csv&portfolio=discovery")).Status);
        foreach ((string view, string more) in ((string, string)[])[("now", ""), ("why", ""), ("outlook", ""), ("history", ""), ("bench", "&lab=Lab%201")])
        {
            await OpenAsync(view, more: more);
            await Expect(Page.Locator(".notice")).ToContainTextAsync(new Regex("may not read portfolios|You have no lab"));
            await Expect(Page.Locator("main")).Not.ToContainTextAsync("P1");
        }

        new KeyFile(KeysPath).Change(keys => keys.Select(known => known with { Revoked = known.Created }));
        await Expect(Page.GetByLabel("Your key")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_cookie_is_no_use_to_the_API_or_to_another_site()
    {
        string key = AddKey("root", "admin");
        await StartWithKeysAsync();
        await Page.GotoAsync($"{Url}/sign-in?then=//elsewhere.invalid/");
        await SignInAsync(key);
        await Expect(Link("discovery")).ToBeVisibleAsync();
        (string, string) cookie = ("Cookie", string.Join("; ", (await Page.Context.CookiesAsync()).Select(one => $"{one.Name}={one.Value}")));

        (await PortfolioClient.SendAsync(HttpMethod.Post, $"{Url}/_blazor/negotiate", null, cookie, ("Origin", Url))).Expect(HttpStatusCode.OK);
        (await PortfolioClient.SendAsync(HttpMethod.Post, $"{Url}/_blazor/negotiate", null, cookie, ("Origin", "http://127.0.0.1:1"))).Expect(HttpStatusCode.Forbidden);
        (await PortfolioClient.SendAsync(HttpMethod.Get, Daemon.Portfolio().Url, null, cookie)).Expect(HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task Signing_in_to_another_replica_on_the_same_machine_leaves_the_first_signed_in()
    {
        string key = AddKey("root", "admin");
        await StartWithKeysAsync();
        await using HostedDaemon other = await HostedDaemon.StartAsync(HostedDaemon.SettingsFor(StorePath) with { Access = new AccessSettings { KeysPath = KeysPath } });
        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        foreach (string replica in (string[])[Url, other.Url])
        {
            await browser.PostAsync($"{replica}/sign-in/key", new FormUrlEncodedContent([new("key", key)]), TestContext.Current.CancellationToken);
        }

        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync(Url, TestContext.Current.CancellationToken)).StatusCode);
    }

    [Fact]
    public async Task A_provider_signs_in_whoever_has_a_role()
    {
        await using FakeProvider provider = await FakeProvider.StartAsync();
        var oidc = new OidcSettings(new Uri(provider.Url), FakeProvider.Audience) { Client = new OidcClient("dashboard") };
        await StartAsync(settings => settings with { Access = new AccessSettings { Oidc = oidc } });
        await DefineAsync();
        await OpenAsync("why");

        foreach ((string person, string refusal) in ((string, string)[])[("\"roles\": []", "has no role here"), ("\"aud\": \"another\"", "did not go through")])
        {
            provider.Person = person;
            await Link("Sign in with your organisation").ClickAsync();
            await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync(refusal);
        }

        provider.Person = "\"preferred_username\": \"planning\"";
        await Link("Sign in with your organisation").ClickAsync();
        await Button("Accept").ClickAsync();
        await Expect(Section("The decision")).ToContainTextAsync("The signed-in user \"u-17 (planning)\" accepted");
    }

    private async Task StartWithKeysAsync(string extra = "\"requireApproval\": true,")
    {
        await StartAsync(settings => settings with { Access = new AccessSettings { KeysPath = KeysPath } });
        await DefineAsync(extra);
    }

    private async Task DefineAsync(string extra = "\"requireApproval\": true,") => await Daemon.Services.GetRequiredService<DefinitionHandler>()
        .DefineAsync("discovery", PortfolioReader.Read(System.Text.Encoding.UTF8.GetBytes(Samples.Portfolio(extra: extra))).Portfolio, Actors.CommandLine, CancellationToken.None);
}

using System.Net;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Access;

/// <summary>What signing in does over HTTP, where no browser is needed to see it.</summary>
public sealed class SignInCookieTests : AccessTest
{
    [Fact]
    public async Task The_cookie_is_no_use_to_the_API_or_to_another_site()
    {
        await StartAsync();
        using HttpClient browser = NewBrowser();
        (string, string) cookie = ("Cookie", CookieIn(await SignInAsync(browser, Daemon.Url)).Split(';')[0]);
        Task<Answer> ConnectFromAsync(string origin) => PortfolioClient.SendAsync(
            HttpMethod.Post, $"{Daemon.Url}/_blazor/negotiate", null, cookie, ("Origin", origin));

        (await ConnectFromAsync(Daemon.Url)).Expect(OK);
        (await ConnectFromAsync("http://127.0.0.1:1")).Expect(Forbidden);
        (await PortfolioClient.SendAsync(HttpMethod.Get, Daemon.Url + Discovery, null, cookie)).Expect(Unauthorized);
    }

    [Fact]
    public async Task A_sign_in_goes_on_only_to_a_page_of_the_dashboard()
    {
        await StartAsync();
        using HttpClient browser = NewBrowser();
        async Task<string> DestinationAsync(string then) =>
            (await SignInAsync(browser, Daemon.Url, then)).Headers.Location!.OriginalString;

        Assert.Equal("/why?portfolio=a", await DestinationAsync("/why?portfolio=a"));
        Assert.Equal("/", await DestinationAsync("//elsewhere.invalid/"));
        Assert.Equal("/", await DestinationAsync("https://elsewhere.invalid/"));
    }

    [Fact]
    public async Task The_cookie_is_secure_behind_a_proxy_that_ends_TLS()
    {
        await StartAsync();
        using HttpClient browser = NewBrowser();
        Assert.DoesNotContain("; secure", CookieIn(await SignInAsync(browser, Daemon.Url)));

        browser.DefaultRequestHeaders.Add("Origin", Daemon.Url.Replace("http:", "https:"));

        Assert.Contains("; secure", CookieIn(await SignInAsync(browser, Daemon.Url)));
    }

    [Fact]
    public async Task Sign_ins_from_one_address_are_limited_like_bad_credentials()
    {
        await StartAsync(access => access with { FailuresPerMinute = 2 });
        using HttpClient browser = NewBrowser();
        async Task<HttpStatusCode> TryAsync() => (await SignInAsync(browser, Daemon.Url)).StatusCode;

        Assert.Equal([Found, Found, TooManyRequests], [await TryAsync(), await TryAsync(), await TryAsync()]);
    }

    [Fact]
    public async Task Signing_in_to_another_replica_on_the_same_machine_leaves_the_first_signed_in()
    {
        await StartAsync();
        await using HostedDaemon other = await HostedDaemon.StartAsync(Settings);
        using HttpClient browser = NewBrowser();

        await SignInAsync(browser, Daemon.Url);
        await SignInAsync(browser, other.Url);

        Assert.Equal(OK, (await browser.GetAsync(Daemon.Url, Cancel)).StatusCode);
    }

    private static HttpClient NewBrowser() =>
        new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });

    private static string CookieIn(HttpResponseMessage response) => response.Headers.GetValues("Set-Cookie").Single();

    private async Task<HttpResponseMessage> SignInAsync(HttpClient browser, string url, string then = "/")
    {
        using var form = new FormUrlEncodedContent([new("key", Admin), new("then", then)]);
        return await browser.PostAsync($"{url}/sign-in/key", form, Cancel);
    }
}

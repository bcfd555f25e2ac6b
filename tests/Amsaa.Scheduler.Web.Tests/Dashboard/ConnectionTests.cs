using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

/// <summary>Not a <see cref="BrowserTest"/>, because a browser logs a lost connection as an error.</summary>
public sealed class ConnectionTests(Chromium chromium) : StoreTest
{
    [Fact]
    public async Task A_daemon_that_is_stopping_takes_no_page_back_and_the_page_says_so()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        IBrowserContext profile = await chromium.RentProfileAsync();
        IPage page = await profile.NewPageAsync();
        await page.GotoAsync(daemon.Url);
        await page.GetByText("No portfolios yet").WaitForAsync();

        // The server still listens at this point of a stop.
        daemon.Services.GetRequiredService<IHostApplicationLifetime>().StopApplication();

        await page.GetByRole(AriaRole.Dialog, new() { Name = "This page is not live" }).WaitForAsync();
        await Assert.ThrowsAsync<HttpRequestException>(
            () => PortfolioClient.SendAsync(HttpMethod.Post, $"{daemon.Url}/_blazor/negotiate"));
        await chromium.ReturnAsync(profile);
    }
}

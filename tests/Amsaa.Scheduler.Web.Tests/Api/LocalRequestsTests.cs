using System.Net;
using System.Text.Json;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class LocalRequestsTests : StoreTest
{
    [Fact]
    public async Task A_web_page_from_elsewhere_can_neither_write_nor_read()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        object report = Samples.Completion((await portfolio.StartAsync(Samples.Portfolio()))[0]);
        (string, string)[] foreign =
        [
            ("Origin", "https://page.invalid"), ("Origin", "null"), ("Origin", "http://127.0.0.1:1"),
            ("Host", "page.invalid"), ("Host", "localhost.invalid:5080"), ("Host", "127.0.0.1.invalid"),
        ];

        foreach ((string, string) header in foreign)
        {
            Answer posted = await PortfolioClient.SendAsync(HttpMethod.Post, portfolio.Url + "/reports", JsonSerializer.Serialize(report), header);
            Assert.Contains(header.Item2, posted.Expect(Forbidden).Text("detail"));
            Assert.Equal(Forbidden, await ReadAsync(portfolio, header));
        }

        Assert.Empty(await portfolio.EventsAsync("task-completed"));
        foreach ((string, string) header in new[] { ("Origin", daemon.Url), ("Host", "LOCALHOST:8080"), ("Host", "[::1]:5080"), ("Host", "127.0.0.1") })
        {
            Assert.Equal(OK, await ReadAsync(portfolio, header));
        }
    }

    private static async Task<HttpStatusCode> ReadAsync(PortfolioClient portfolio, (string, string) header) =>
        (await PortfolioClient.SendAsync(HttpMethod.Get, portfolio.Url, null, header)).Status;
}

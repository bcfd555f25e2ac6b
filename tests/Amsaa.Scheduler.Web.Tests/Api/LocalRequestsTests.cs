using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class LocalRequestsTests(SharedDaemons daemons) : ApiTest(daemons)
{
    [Fact]
    public async Task A_web_page_from_elsewhere_can_neither_write_nor_read()
    {
        JsonNode[] commands = await Portfolio.StartAsync(Samples.Portfolio());
        string report = JsonSerializer.Serialize(Samples.Completion(commands[0]));
        (string, string)[] local =
            [("Origin", Daemon.Url), ("Host", "LOCALHOST:8080"), ("Host", "[::1]:5080"), ("Host", "127.0.0.1")];
        (string, string)[] foreign =
        [
            ("Origin", "https://page.invalid"), ("Origin", "null"), ("Origin", "http://127.0.0.1:1"),
            ("Host", "page.invalid"), ("Host", "localhost.invalid:5080"), ("Host", "127.0.0.1.invalid"),
        ];

        foreach ((string Name, string Value) header in foreign)
        {
            Answer sent = await PortfolioClient.SendAsync(HttpMethod.Post, Portfolio.Url + "/reports", report, header);
            Assert.Contains(header.Value, sent.Expect(Forbidden).Text("detail"));
            (await ReadAsync(header)).Expect(Forbidden);
        }

        Assert.Empty(await Portfolio.EventsAsync("task-completed"));
        foreach ((string, string) header in local)
        {
            (await ReadAsync(header)).Expect(OK);
        }
    }

    [Fact]
    public async Task A_page_tells_the_browser_to_load_nothing_from_elsewhere_and_to_let_no_site_frame_it()
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        using HttpResponseMessage page = await http.GetAsync(Daemon.Url, TestContext.Current.CancellationToken);

        Assert.Contains(
            page.Headers.GetValues("Content-Security-Policy"),
            policy => policy.Contains("default-src 'self';") && policy.Contains("frame-ancestors 'none'"));
        Assert.Equal(["nosniff"], page.Headers.GetValues("X-Content-Type-Options"));
    }

    private Task<Answer> ReadAsync((string, string) header) =>
        PortfolioClient.SendAsync(HttpMethod.Get, Portfolio.Url, null, header);
}

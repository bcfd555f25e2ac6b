using System.Net;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Access;

public sealed class RateLimitTests : AccessTest
{
    private const string Portfolios = "/api/v1/portfolios";

    [Theory]
    [InlineData(true, OK)]
    [InlineData(false, Unauthorized)]
    public async Task Whoever_sends_too_much_is_told_to_wait_and_nobody_else_is(bool hasKey, HttpStatusCode usual)
    {
        string busy = hasKey ? AddKey("busy", "auditor") : "stale";
        await StartAsync(
            access => hasKey ? access with { RequestsPerSecond = 1 } : access with { FailuresPerMinute = 3 });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.DefaultRequestHeaders.Authorization = new("Bearer", busy);
        List<HttpResponseMessage> answers = [];

        await Eventually.HoldsAsync(
            async () =>
            {
                answers.Add(await http.GetAsync(Daemon.Url + Portfolios, Cancel));
                return answers[^1].StatusCode == TooManyRequests;
            },
            () => "a 429");

        Assert.Equal([usual], answers.SkipLast(1).Select(answer => answer.StatusCode).Distinct());
        Assert.Equal("application/problem+json", answers[^1].Content.Headers.ContentType?.MediaType);
        Assert.InRange(answers[^1].Headers.RetryAfter!.Delta!.Value.TotalSeconds, 1, 60);
        (await GetAsync(Admin, Portfolios)).Expect(OK);
        for (int probe = 0; probe < 20; probe++)
        {
            (await GetAsync(busy, probe % 2 == 0 ? "/health/live" : "/health/ready")).Expect(OK);
        }
    }
}

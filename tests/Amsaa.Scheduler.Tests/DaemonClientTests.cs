using Amsaa.Scheduler.Cli;
using Amsaa.Scheduler.Cli.Remote;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Amsaa.Scheduler.Tests;

public sealed class DaemonClientTests
{
    [Theory]
    [InlineData(302, 1)]
    [InlineData(409, 2)]
    [InlineData(429, 1)]
    [InlineData(503, 1)]
    public async Task A_redirect_is_not_followed_and_a_busy_daemon_is_not_bad_input(int status, int exitCode)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using WebApplication server = builder.Build();
        server.Run(context => AnswerAsync(context, status));
        await server.StartAsync(TestContext.Current.CancellationToken);
        using var client = new DaemonClient(new Uri(server.Urls.Single()));

        CommandException failure = await Assert.ThrowsAnyAsync<CommandException>(
            () => client.PostAsync("portfolios/p/pause", [], TestContext.Current.CancellationToken));

        Assert.Equal(exitCode, failure.ExitCode);
    }

    /// <summary>A GET succeeds, so a redirect that was followed would look like success.</summary>
    private static Task AnswerAsync(HttpContext context, int status)
    {
        bool isGet = HttpMethods.IsGet(context.Request.Method);
        context.Response.StatusCode = isGet ? StatusCodes.Status200OK : status;
        context.Response.Headers.Location = "/elsewhere";
        context.Response.ContentType = (isGet, status) switch
        {
            (false, >= 400) => "application/problem+json",
            _ => "application/json",
        };
        return context.Response.WriteAsync("{}");
    }
}

using System.Text.Json;
using System.Text.RegularExpressions;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Tests;

public sealed class DemoTests
{
    [Fact]
    public async Task It_tells_the_example_to_its_end()
    {
        Finished finished = await AmsaaProcess.RunAsync("demo", "--tick", "60ms", "--json");

        JsonElement json = finished.Json();
        Assert.Equal("profit decisions events", json.Names());
        Assert.Equal(json.Number("decisions"), Regex.Count(finished.Error, "  decision  "));
        Assert.Matches(@"(?m)^\w{3} 20\d\d  (passed|failed) +\w{3}-\d{3} Phase I: ", finished.Error);
        Assert.Contains("discounted to Jan 2027", finished.Error);
    }

    [Fact]
    public async Task The_dashboard_stays_up_after_the_run_with_its_styles_and_scripts()
    {
        await using ChildProcess amsaa = AmsaaProcess.Start("demo", "--tick", "20ms");
        await amsaa.WaitForTextAsync("The dashboard stays up");
        string url = Regex.Match(amsaa.Output, @"Dashboard: (\S+)").Groups[1].Value;

        Answer page = await PortfolioClient.SendAsync(HttpMethod.Get, url);
        MatchCollection links = Regex.Matches(page.Body, @"(?:href|src)=""([^""]+\.(?:css|js))""");
        string[] files = [.. links.Select(link => link.Groups[1].Value)];
        Assert.Contains("_framework/blazor.web.js", files);
        await Assert.AllAsync(files, async file =>
        {
            Answer answer = await PortfolioClient.SendAsync(HttpMethod.Get, url + file);
            Assert.Matches("^text/(css|javascript)$", answer.MediaType);
        });
        await new PortfolioClient(url.TrimEnd('/'), "your-turn").WaitForStatusAsync("awaiting-approval");
        Assert.Equal(0, (await amsaa.InterruptAsync()).ExitCode);
    }

    [Fact]
    public async Task Ctrl_C_stops_it_and_leaves_no_store_behind()
    {
        using var temporary = new ScratchFolder();
        var environment = new Dictionary<string, string> { ["TMPDIR"] = temporary.Root };
        await using ChildProcess amsaa = AmsaaProcess.Start(environment, "demo");
        await amsaa.WaitForTextAsync("  decision  ");
        Assert.Single(Directory.GetDirectories(temporary.Root, "amsaa-demo-*"));

        Finished finished = await amsaa.InterruptAsync();

        Assert.Equal((130, "amsaa: Interrupted.\n"), (finished.ExitCode, finished.Error));
        Assert.Empty(Directory.GetDirectories(temporary.Root, "amsaa-demo-*"));
    }
}

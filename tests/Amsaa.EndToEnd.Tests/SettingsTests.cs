using System.Net;
using System.Net.Sockets;

namespace Amsaa.EndToEnd.Tests;

public sealed class SettingsTests : IDisposable
{
    private const string AnyPort = "http://127.0.0.1:0";

    private readonly ScratchFolder _folder = new();

    private string Store => $"sqlite:{_folder.PathOf("amsaa.db")}";

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--urls", "http://127.0.0.1:0;http://0.0.0.0:0")]
    [InlineData("AMSAA_URLS", "http://*:0")]
    [InlineData("ASPNETCORE_URLS", "http://+:0")]
    [InlineData("DOTNET_URLS", "http://[::]:0")]
    [InlineData("URLS", "http://0.0.0.0:0")]
    [InlineData("ASPNETCORE_HTTP_PORTS", "0")]
    [InlineData("HTTPS_PORTS", "0")]
    [InlineData("Kestrel__Endpoints__Http__Url", "http://0.0.0.0:0")]
    [InlineData("--settings", """{"Urls": "http://0.0.0.0:0"}""")]
    [InlineData(
        "--settings", """{"Urls": "http://127.0.0.1:0", "Kestrel": {"Endpoints": {"Open": {"Url": "http://*:0"}}}}""")]
    public async Task An_address_beyond_loopback_is_refused_before_anything_starts(string way, string value)
    {
        await using ChildProcess serve = way switch
        {
            "--settings" => AmsaaProcess.Start("serve", "--store", Store, way, _folder.Write("settings.json", value)),
            "--urls" => AmsaaProcess.Start("serve", "--store", Store, way, value),
            _ => AmsaaProcess.Start(new Dictionary<string, string> { [way] = value }, "serve", "--store", Store),
        };

        Finished refused = await serve.WaitForExitAsync();

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("loopback", refused.Error);
        Assert.False(File.Exists(_folder.PathOf("amsaa.db")));
    }

    [Fact]
    public async Task Flags_beat_the_environment_which_beats_the_file()
    {
        string settings = $$"""{"Planner": "amsaa", "Deadline": "3s", "Urls": "{{AnyPort}}", "Brokr": ""}""";
        string file = _folder.Write("settings.json", settings);
        Dictionary<string, string> environment = new()
        {
            ["AMSAA_PLANNER"] = "priority",
            ["AMSAA_STORE"] = "nonsense",
            ["DEADLINE"] = "9s",
        };
        await using ChildProcess serve = AmsaaProcess.Start(environment, "serve", "--settings", file, "--store", Store);

        await serve.WaitForTextAsync("no broker");
        await serve.WaitForTextAsync("Did you mean \"Broker\"?");

        Assert.Contains($"Store {Store}, no broker, planner priority, deadline 3s", serve.Output);
    }

    // A password with a / in it makes the user name and the start of the password look like a host and a port.
    [Theory]
    [InlineData("--broker", "amqp://ADDRESS/hunter2@ADDRESS", "percent-encoded")]
    [InlineData("--store", "postgres://admin:hunter2@ADDRESS", "sqlite:PATH")]
    [InlineData("--store", "kurrentdb://ADDRESS/hunter2@ADDRESS", "percent-encoded")]
    public async Task A_bad_address_is_refused_without_repeating_its_password(string flag, string value, string advice)
    {
        using var noServer = new ClosedPort();
        string address = value.Replace("ADDRESS", noServer.Address, StringComparison.Ordinal);

        Finished refused = await AmsaaProcess.RunAsync("serve", "--urls", AnyPort, flag, address);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains(advice, refused.Error);
        Assert.DoesNotContain("hunter2", refused.Output + refused.Error);
    }

    [Fact]
    public async Task A_port_in_use_is_one_clear_line()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();

        Finished failed = await AmsaaProcess.RunAsync(
            "serve", "--store", Store, "--planner", "priority", "--urls", $"http://{taken.LocalEndpoint}");

        Assert.Equal(1, failed.ExitCode);
        Assert.Contains("address already in use", Assert.Single(failed.Error.Trim().Split('\n')));
    }

    [Fact]
    public async Task A_changed_file_does_not_replace_a_running_portfolio()
    {
        await using var daemon = new ServedDaemon("--planner", "priority");
        await daemon.StartAsync();
        PortfolioClient portfolio = daemon.Portfolio("discovery");
        await portfolio.StartAsync(Samples.Portfolio(projects: 2));
        string changed = _folder.Write("changed.json", Samples.Portfolio(projects: 3));

        Finished refused = await AmsaaProcess.RunAsync(
            "serve", "--planner", "priority", "--urls", AnyPort, "--store", daemon.Store, "--portfolio", changed);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("with other content", refused.Error);
        Assert.Equal(["P1", "P2"], (await portfolio.StateAsync()).Items("projects").Texts("id"));
    }
}

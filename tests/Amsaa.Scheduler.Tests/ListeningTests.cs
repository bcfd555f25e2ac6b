using System.Net;
using System.Text.Json;
using Amsaa.Scheduler.Cli;
using Amsaa.Scheduler.Cli.Remote;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Http;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Tests;

/// <summary>Nothing here listens beyond loopback, or connects to anything else.</summary>
public sealed class ListeningTests : AccessTest
{
    [Theory]
    [InlineData("Urls", "http://0.0.0.0:0", "http://0.0.0.0:0", true)]
    [InlineData("Urls", "http://scheduler.invalid:80;http://[::1]:0", "http://scheduler.invalid:80;http://[::1]:0", true)]
    [InlineData("HTTP_PORTS", "8080", "http://*:8080", true)]
    [InlineData("Kestrel:Endpoints:Open:Url", "http://+:80", DaemonSettings.DefaultUrls, true)]
    [InlineData("Urls", "http://localhost:80", "http://localhost:80", false)]
    public void With_keys_any_address_is_allowed_and_plain_http_beyond_loopback_is_warned_of(string setting, string value, string urls, bool warned)
    {
        DaemonSettings settings = Read(("Keys", KeysPath), (setting, value));

        Assert.Equal(urls, settings.Urls);
        Assert.Equal(warned ? 1 : 0, Listening.Warnings(settings).Count(warning => warning.Contains("plain HTTP")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Only_a_daemon_with_no_authentication_guards_its_sockets_and_the_host_header(bool hasKeys)
    {
        bool? guarded = null;
        Daemon = await HostedDaemon.StartAsync(hasKeys ? Settings : Settings with { Access = new() }, services =>
            services.PostConfigure<SocketTransportOptions>(sockets => guarded = sockets.CreateBoundListenSocket == LoopbackGuard.Bind));

        Answer answer = await PortfolioClient.SendAsync(HttpMethod.Get, Daemon.Url + "/api/v1/portfolios", null, ("Host", "scheduler.invalid"), ("Authorization", $"bearer {Admin}"));

        Assert.Equal(!hasKeys, guarded);
        answer.Expect(hasKeys ? HttpStatusCode.OK : HttpStatusCode.Forbidden);
    }

    [Theory]
    [InlineData("Keys=", "Give the path")]
    [InlineData("Keys=nowhere.json", "no such file")]
    [InlineData("Keys=KEYS Urls=http://127.0.0.1:508O", "cannot be read")]
    [InlineData("Oidc:Authority=https://provider.invalid", "Audience is needed")]
    [InlineData("Oidc:Audience=amsaa", "https URL")]
    [InlineData("Oidc:Authority=http://provider.invalid Oidc:Audience=amsaa", "only on loopback")]
    [InlineData("Oidc:Authority=https://provider.invalid Oidc:Audience=amsaa Oidc:LabClaim=labs", "Did you mean \"LabsClaim\"?")]
    [InlineData("Oidc:Authority=https://provider.invalid Oidc:Audience=amsaa Oidc:LabsClaim:0=labs", "takes one value")]
    [InlineData("RateLimit:RequestsPerSecond=0", "whole number from 1")]
    [InlineData("RateLimit=100", "is a section")]
    [InlineData("Urls=https://127.0.0.1:0", "https needs a certificate")]
    [InlineData("Kestrel:Endpoints:Safe:Url=https://127.0.0.1:0", "https needs a certificate")]
    [InlineData("~Path=nowhere.pfx", "Could not find")]
    [InlineData("~Path=PFX ~Password=hunter2", "not its password")]
    [InlineData("~Path=PEM", "A PEM file needs KeyPath")]
    [InlineData("~Path=CA ~KeyPath=KEY", "not its private key")]
    [InlineData("~Path=PEM ~KeyPath=LOCKED ~Password=hunter2", "Password is wrong")]
    public void A_doubtful_setting_stops_the_daemon_and_says_why(string given, string reason)
    {
        using var folder = new ScratchFolder();
        var made = new Certificates(folder);
        Dictionary<string, string> files = new() { ["KEYS"] = KeysPath, ["PFX"] = made.Pfx, ["PEM"] = made.Pem, ["CA"] = made.Ca, ["KEY"] = made.Key, ["LOCKED"] = made.EncryptedKey };
        (string, string)[] settings =
            [.. given.Replace("~", "Kestrel:Certificates:Default:").Split(' ').Select(pair => pair.Split('=')).Select(pair => (pair[0], files.GetValueOrDefault(pair[1], pair[1])))];

        CommandException refusal = Assert.Throws<CommandException>(() => Read(settings));

        Assert.Equal(2, refusal.ExitCode);
        Assert.Contains(reason, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }

    [Theory]
    [InlineData("https://scheduler.invalid", "", true)]
    [InlineData("http://localhost:5080", "", true)]
    [InlineData("http://scheduler.invalid", "", false)]
    [InlineData("http://scheduler.invalid", "false", false)]
    [InlineData("http://scheduler.invalid", "true", true)]
    public void A_command_sends_its_key_over_plain_http_beyond_loopback_only_when_told_to(string daemon, string allowHttp, bool sends)
    {
        using var handler = new SocketsHttpHandler();
        HttpClient Client() => DaemonCredentials.ClientFor(
            new Uri(daemon), handler, Timeout.InfiniteTimeSpan, name => name switch { "AMSAA_TOKEN" => Admin + "\n", "AMSAA_ALLOW_HTTP" => allowHttp, _ => null });

        if (sends)
        {
            Assert.Equal($"Bearer {Admin}", $"{Client().DefaultRequestHeaders.Authorization}");
        }
        else
        {
            Assert.Contains("plain HTTP", Assert.Throws<CommandException>(Client).Message);
        }
    }

    private DaemonSettings Read(params (string Name, string Value)[] settings)
    {
        File.WriteAllText(StorePath + ".json", JsonSerializer.Serialize(settings.ToDictionary()));
        return new ServeSettings(StorePath + ".json", new() { ["Keys"] = settings.ToDictionary().GetValueOrDefault("Keys") }).ForDaemon();
    }
}

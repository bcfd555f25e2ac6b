using System.Net;
using System.Text.Json;
using Amsaa.Scheduler.Cli;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Http;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Tests;

/// <summary>Nothing here listens beyond loopback, or connects to anything else.</summary>
public sealed class ServeSettingsTests : AccessTest
{
    private const string TwoUrls = "http://scheduler.invalid:80;http://[::1]:0";
    private const string Oidc = "Oidc:Authority=https://provider.invalid Oidc:Audience=amsaa";
    private const string Certificate = "Kestrel:Certificates:Default";

    [Theory]
    [InlineData("Urls", "http://0.0.0.0:0", "http://0.0.0.0:0", true)]
    [InlineData("Urls", TwoUrls, TwoUrls, true)]
    [InlineData("HTTP_PORTS", "8080", "http://*:8080", true)]
    [InlineData("Kestrel:Endpoints:Open:Url", "http://+:80", DaemonSettings.DefaultUrls, true)]
    [InlineData("Urls", "http://localhost:80", "http://localhost:80", false)]
    public void With_keys_any_address_is_allowed_and_plain_http_beyond_loopback_is_warned_of(
        string setting, string value, string urls, bool warned)
    {
        DaemonSettings settings = Read(new() { ["Keys"] = KeysPath, [setting] = value });

        Assert.Equal(urls, settings.Urls);
        Assert.Equal(warned ? 1 : 0, ListenAddresses.Warnings(settings).Count(line => line.Contains("plain HTTP")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Only_a_daemon_with_no_authentication_guards_its_sockets_and_the_host_header(bool hasKeys)
    {
        bool? guarded = null;
        void Observe(SocketTransportOptions sockets) => guarded = sockets.CreateBoundListenSocket == LoopbackGuard.Bind;
        Daemon = await HostedDaemon.StartAsync(
            hasKeys ? Settings : Settings with { Access = new() },
            services => services.PostConfigure<SocketTransportOptions>(Observe));
        string url = $"{Daemon.Url}/api/v1/portfolios";
        (string, string)[] headers = [("Host", "scheduler.invalid"), ("Authorization", $"bearer {Admin}")];

        Answer answer = await PortfolioClient.SendAsync(HttpMethod.Get, url, null, headers);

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
    [InlineData($"{Oidc} Oidc:LabClaim=labs", "Did you mean \"LabsClaim\"?")]
    [InlineData($"{Oidc} Oidc:LabsClaim:0=labs", "takes one value")]
    [InlineData($"{Oidc} Oidc:ClientSecret=hunter2", "ClientId is needed")]
    [InlineData("Store=sqlite:log.db Heads=log.db-wal", "must go outside the store")]
    [InlineData("RateLimit:RequestsPerSecond=0", "whole number from 1")]
    [InlineData("RateLimit=100", "is a section")]
    [InlineData("Urls=https://127.0.0.1:0", "https needs a certificate")]
    [InlineData("Kestrel:Endpoints:Safe:Url=https://127.0.0.1:0", "https needs a certificate")]
    [InlineData($"{Certificate}:Path=nowhere.pfx", "Could not find")]
    [InlineData($"{Certificate}:Path=PFX {Certificate}:Password=hunter2", "not its password")]
    [InlineData($"{Certificate}:Path=PEM", "A PEM file needs KeyPath")]
    [InlineData($"{Certificate}:Path=CA {Certificate}:KeyPath=KEY", "not its private key")]
    [InlineData(
        $"{Certificate}:Path=PEM {Certificate}:KeyPath=LOCKED {Certificate}:Password=hunter2", "Password is wrong")]
    public void A_doubtful_setting_stops_the_daemon_and_says_why(string given, string reason)
    {
        using var folder = new ScratchFolder();
        var made = new Certificates(folder);
        var files = new Dictionary<string, string>
        {
            ["KEYS"] = KeysPath,
            ["PFX"] = made.Pfx,
            ["PEM"] = made.Pem,
            ["CA"] = made.Ca,
            ["KEY"] = made.Key,
            ["LOCKED"] = made.EncryptedKey,
        };
        Dictionary<string, string> settings = given.Split(' ')
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => files.GetValueOrDefault(pair[1], pair[1]));

        BadInputException refusal = Assert.Throws<BadInputException>(() => Read(settings));

        Assert.Equal(2, refusal.ExitCode);
        Assert.Contains(reason, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }

    private DaemonSettings Read(Dictionary<string, string> settings)
    {
        string file = StorePath + ".json";
        File.WriteAllText(file, JsonSerializer.Serialize(settings));
        return new ServeSettings(file, new() { ["Keys"] = settings.GetValueOrDefault("Keys") }).ForDaemon();
    }
}

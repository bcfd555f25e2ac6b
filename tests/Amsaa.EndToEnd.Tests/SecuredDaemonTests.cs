using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Core.Security;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Amsaa.EndToEnd.Tests;

/// <summary>Real processes with keys, tokens and TLS, logging all that they can. Whatever they say is searched for secrets.</summary>
[Collection<SharedBroker>]
public sealed class SecuredDaemonTests(BrokerFixture brokers) : IDisposable
{
    private const string Certificate = "Kestrel__Certificates__Default__";

    private readonly ScratchFolder _folder = new();
    private readonly ConcurrentQueue<string> _said = new();
    private readonly Dictionary<string, string> _environment = new()
    {
        ["Logging__LogLevel__Default"] = "Trace",
        ["Logging__LogLevel__Microsoft"] = "Trace",
        ["Logging__LogLevel__MassTransit"] = "Trace",
        ["Logging__Console__LogLevel__Default"] = "Trace",
        ["Logging__Console__LogLevel__Microsoft.AspNetCore"] = "Trace",
        ["Logging__Console__FormatterName"] = "json",
        ["Logging__Console__FormatterOptions__IncludeScopes"] = "true",
    };

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private string Sqlite => $"sqlite:{_folder.PathOf("amsaa.db")}";

    private Certificates Made => field ??= new Certificates(_folder);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_portfolio_runs_over_https_and_amqps_and_no_secret_is_ever_repeated()
    {
        (string amqps, string brokerCa) = await TlsBrokerAsync();
        await using FakeProvider fake = await FakeProvider.StartAsync();
        await using WebApplication fakeCollector = await StartFakeAsync(
            https: false, async context => _said.Enqueue(context.Request.Path + await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync()));
        (_environment["OTEL_EXPORTER_OTLP_ENDPOINT"], _environment["OTEL_EXPORTER_OTLP_PROTOCOL"]) = (fakeCollector.Urls.Single(), "http/protobuf");
        _environment["AMSAA_KEYS"] = _folder.PathOf("keys.json");
        string admin = (await RunAsync("keys", "add", "root", "--role", "admin")).Output.Trim(), unknown = ApiKey.NewSecret();
        string token = fake.Token(), expired = fake.Token("\"exp\": 1000"), broker = $"{amqps}?cacertfile={Uri.EscapeDataString(brokerCa)}";
        string file = _folder.Write("discovery.json", Samples.Portfolio(extra: "\"tick\": \"10ms\",").Replace("000, \"value", "0000, \"value"));
        _said.Clear();
        (_environment["AMSAA_OIDC__AUTHORITY"], _environment["AMSAA_OIDC__AUDIENCE"]) = (fake.Url, FakeProvider.Audience);
        (_environment[Certificate + "Path"], _environment[Certificate + "Password"]) = (Path.GetRelativePath(".", Made.Pfx), Certificates.Password);
        (ChildProcess started, string url) = await ServeAsync(broker, Sqlite);
        await using ChildProcess daemon = started;
        Task<HttpStatusCode> GetAsync(string path, string? credential) => SendAsync(url + path, credential);
        await Eventually.HoldsAsync(async () => await GetAsync("/health/ready", null) == HttpStatusCode.OK, () => daemon.Error);

        (_environment["AMSAA_DAEMON"], _environment["AMSAA_TOKEN_FILE"]) = (url, _folder.Write("token", token + "\r\n"));
        Assert.Contains("AMSAA_CA_FILE", (await RunAsync("define", file)).Error);
        _environment["AMSAA_CA_FILE"] = Made.Ca;
        Assert.Equal(0, (await RunAsync("define", file)).ExitCode);
        _environment["AMSAA_TOKEN_FILE"] = "";
        Assert.Contains("AMSAA_TOKEN", (await RunAsync("list")).Error);
        await using ChildProcess labs = AmsaaProcess.Start("lab", file, "--broker", broker);
        await Eventually.HoldsAsync(async () => await GetAsync("/api/v1/portfolios/discovery/events", admin) == HttpStatusCode.OK && Said("task-completed"), () => labs.Output + labs.Error);

        Assert.Equal(HttpStatusCode.OK, await GetAsync("/metrics", admin));
        Assert.Equal(HttpStatusCode.Forbidden, await GetAsync("/metrics", token));
        Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync($"/api/v1/portfolios?access_token={admin}", null));
        foreach (string bad in new[] { unknown, expired, token[..^2], $"{admin}.{admin}.{admin}", $"{admin} {admin}" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync("/api/v1/portfolios", bad));
        }

        Assert.StartsWith("HTTP/1.1 400", await SendRawAsync(url, $"Authorization Bearer {admin}"));
        Assert.Equal(2, (await RunAsync("keys", "revoke", admin)).ExitCode);
        Assert.Equal(0, (await RunAsync("keys", "revoke", "root")).ExitCode);
        _environment["AMSAA_TOKEN"] = admin;
        Assert.Contains("has been revoked", (await RunAsync("list")).Error);
        _folder.Write("keys.json", $$"""{"version": 1, "{{admin}}": []}""");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await GetAsync("/api/v1/portfolios", admin));
        Keep(await labs.InterruptAsync());
        Keep(await daemon.TerminateAsync());

        Assert.All(["\"actor\":\"oidc:u-17\"", "\"LogLevel\":\"Trace\"", "No key works", "/v1/traces", "/v1/logs", "/v1/metrics"], text => Assert.True(Said(text), text));
        AssertNotSaid([admin[6..30], unknown[6..30], .. token.Split('.')[1..], .. expired.Split('.')[1..], token[^40..^2], "hunter2"]);
    }

    [Fact]
    public async Task A_broker_that_is_not_the_one_meant_is_not_used_and_a_refused_password_is_not_repeated()
    {
        (string amqps, string brokerCa) = await TlsBrokerAsync();
        string file = _folder.Write("discovery.json", Samples.Portfolio());
        (_environment[Certificate + "Path"], _environment[Certificate + "KeyPath"], _environment[Certificate + "Password"]) = (Made.Pem, Made.EncryptedKey, Certificates.Password);
        ConcurrentBag<string> logins = [];
        await using WebApplication fakeStore = await StartFakeAsync(https: true, context =>
        {
            logins.Add(context.Request.Headers.Authorization.ToString());
            return Results.Unauthorized().ExecuteAsync(context);
        });
        string kurrent = fakeStore.Urls.Single().Replace("https://", "kurrentdb://admin:store-hunter2@") + "?tlsVerifyCert=false", storeLogin = Convert.ToBase64String("admin:store-hunter2"u8);
        (string Broker, string Reason)[] bad =
        [
            (amqps, "certificate"),
            ($"{amqps}?cacertfile={Uri.EscapeDataString(Made.Ca)}", "not vouched for"),
            ($"{amqps.Replace("127.0.0.1", "localhost")}?cacertfile={Uri.EscapeDataString(brokerCa)}", "not for the host"),
            ($"{amqps.Replace("@", "-wrong@")}?cacertfile={Uri.EscapeDataString(brokerCa)}", "ACCESS_REFUSED"),
        ];

        async Task SimulateAsync((string Broker, string Reason) attempt)
        {
            Finished lab = await RunAsync("lab", file, "--broker", attempt.Broker);
            Assert.True(lab.ExitCode == 1 && lab.Error.Contains(attempt.Reason), lab.Error);
        }

        async Task WaitInVainAsync((string Broker, string Reason) attempt, string store)
        {
            (ChildProcess started, string url) = await ServeAsync(attempt.Broker, store);
            await using ChildProcess daemon = started;
            await daemon.WaitUntilAsync(attempt.Reason, () => daemon.Error.Split('\n').Any(line => line.Contains("Waiting for the broker") && line.Contains(attempt.Reason)));
            Assert.Equal(HttpStatusCode.ServiceUnavailable, await SendAsync(url + "/health/ready", null));
            Keep(await daemon.TerminateAsync());
        }

        await Task.WhenAll([WaitInVainAsync(bad[0], Sqlite), WaitInVainAsync(bad[3], kurrent), .. bad.Select(SimulateAsync)]);

        Assert.True(Said("refuses the user name or the password"));
        Assert.Contains($"Basic {storeLogin}", logins);
        AssertNotSaid("hunter2", storeLogin);
    }

    private async Task<(string Url, string CaFile)> TlsBrokerAsync()
    {
        IBroker broker = await brokers.GetAsync();
        Assert.SkipWhen(broker.Tls is null, "Only the local RabbitMQ has a TLS listener. Set AMSAA_TEST_BROKER=local.");
        return broker.Tls.Value;
    }

    private async Task<WebApplication> StartFakeAsync(bool https, RequestDelegate answer)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrel(kestrel => kestrel.ConfigureHttpsDefaults(tls => tls.ServerCertificate = X509CertificateLoader.LoadPkcs12FromFile(Made.Pfx, Certificates.Password)))
            .UseUrls($"{(https ? "https" : "http")}://127.0.0.1:0");
        WebApplication fake = builder.Build();
        fake.Run(answer);
        await fake.StartAsync(Cancel);
        return fake;
    }

    private async Task<(ChildProcess Daemon, string Url)> ServeAsync(string broker, string store)
    {
        ChildProcess daemon = AmsaaProcess.Start(
            _environment, "serve", "--json", "--urls", "https://127.0.0.1:0", "--planner", "priority", "--broker", broker, "--store", store, "--heads", _folder.PathOf("heads"));
        await daemon.WaitUntilAsync("its address", () => daemon.Output.EndsWith("\n}\n", StringComparison.Ordinal));
        return (daemon, JsonNode.Parse(daemon.Output)!["urls"]![0]!.GetValue<string>());
    }

    private async Task<Finished> RunAsync(params string[] arguments)
    {
        await using ChildProcess amsaa = AmsaaProcess.Start(_environment, arguments);
        return Keep(await amsaa.WaitForExitAsync());
    }

    private async Task<HttpStatusCode> SendAsync(string url, string? credential)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, SslOptions = { RemoteCertificateValidationCallback = PrivateCa.Load(Made.Ca).Check } });
        http.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", credential is null ? [] : [$"Bearer {credential}"]);
        using HttpResponseMessage answer = await http.GetAsync(url, Cancel);
        _said.Enqueue(answer.Headers + await answer.Content.ReadAsStringAsync(Cancel));
        return answer.StatusCode;
    }

    private async Task<string> SendRawAsync(string url, string header)
    {
        using var client = new TcpClient("127.0.0.1", new Uri(url).Port);
        await using var tls = new SslStream(client.GetStream(), false, PrivateCa.Load(Made.Ca).Check);
        await tls.AuthenticateAsClientAsync("127.0.0.1");
        await tls.WriteAsync(Encoding.ASCII.GetBytes($"GET /metrics HTTP/1.1\r\nHost: 127.0.0.1\r\n{header}\r\n\r\n"), Cancel);
        string answer = await new StreamReader(tls).ReadToEndAsync(Cancel);
        _said.Enqueue(answer);
        return answer;
    }

    private Finished Keep(Finished finished)
    {
        _said.Enqueue(finished.Output + finished.Error);
        return finished;
    }

    private bool Said(string text) => _said.Any(said => said.Contains(text, StringComparison.Ordinal));

    private void AssertNotSaid(params string[] secrets) =>
        Assert.Empty(_said.SelectMany(said => said.Split('\n')).Where(line => secrets.Any(line.Contains)).Select(line => line[..Math.Min(line.Length, 500)]).ToList());
}

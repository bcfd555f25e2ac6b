using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Core.Security;
using Amsaa.Scheduler.Web.Access.Keys;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Amsaa.EndToEnd.Tests;

/// <summary>
/// Real processes with keys, tokens and TLS, logging all that they can. All their output is searched for secrets.
/// </summary>
public sealed class SecuredDaemonTests(SharedBroker broker) : IDisposable
{
    private const string CertificateSetting = "Kestrel__Certificates__Default__";

    private readonly ScratchFolder _folder = new();

    // Every log, console output, HTTP response and telemetry export.
    private readonly ConcurrentQueue<string> _output = new();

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

    private Certificates Certificates => field ??= new Certificates(_folder);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_portfolio_runs_over_https_and_amqps_and_no_secret_is_ever_repeated()
    {
        (string amqps, string brokerCa) = await TlsBrokerAsync();
        string brokerUrl = Trusting(amqps, brokerCa);
        await using FakeProvider provider = await FakeProvider.StartAsync();
        await using WebApplication collector = await StartFakeAsync("http", RecordRequestAsync);
        _environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single();
        _environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        _environment["AMSAA_KEYS"] = _folder.PathOf("keys.json");
        string admin = (await RunAsync("keys", "add", "root", "--role", "admin")).Output.Trim();
        string unknown = ApiKey.NewSecret();
        string token = provider.Token();
        string expired = provider.Token("\"exp\": 1000");

        // Ticks are short, so revenue is made to last ten times as many of them.
        string portfolio = Samples.Portfolio(extra: "\"tick\": \"10ms\",").Replace("000, \"value", "0000, \"value");
        string file = _folder.Write("discovery.json", portfolio);

        // Only the command that makes a key may print it.
        _output.Clear();
        _environment["AMSAA_OIDC__AUTHORITY"] = provider.Url;
        _environment["AMSAA_OIDC__AUDIENCE"] = FakeProvider.Audience;
        _environment[CertificateSetting + "Path"] = Path.GetRelativePath(".", Certificates.Pfx);
        _environment[CertificateSetting + "Password"] = Certificates.Password;
        await using ChildProcess daemon = Serve(brokerUrl, Sqlite);
        string url = await UrlOfAsync(daemon);
        await Eventually.HoldsAsync(
            async () => await GetAsync($"{url}/health/ready", null) == HttpStatusCode.OK, () => daemon.Error);

        _environment["AMSAA_DAEMON"] = url;
        _environment["AMSAA_TOKEN_FILE"] = _folder.Write("token", token + "\r\n");
        Assert.Contains("AMSAA_CA_FILE", (await RunAsync("define", file)).Error);
        _environment["AMSAA_CA_FILE"] = Certificates.Ca;
        Assert.Equal(0, (await RunAsync("define", file)).ExitCode);
        _environment["AMSAA_TOKEN_FILE"] = "";
        Assert.Contains("AMSAA_TOKEN", (await RunAsync("list")).Error);
        await using ChildProcess labs = AmsaaProcess.Start("lab", file, "--broker", brokerUrl);
        await Eventually.GetAsync(
            () => GetAsync($"{url}/api/v1/portfolios/discovery/events", admin),
            status => status == HttpStatusCode.OK && OutputHas("task-completed"),
            _ => labs.Output + labs.Error);

        Assert.Equal(HttpStatusCode.OK, await GetAsync($"{url}/metrics", admin));
        Assert.Equal(HttpStatusCode.Forbidden, await GetAsync($"{url}/metrics", token));
        string portfolios = $"{url}/api/v1/portfolios";
        Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync($"{portfolios}?access_token={admin}", null));
        foreach (string bad in new[] { unknown, expired, token[..^2], $"{admin}.{admin}.{admin}", $"{admin} {admin}" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync(portfolios, bad));
        }

        Assert.StartsWith("HTTP/1.1 400", await SendRawAsync(url, $"Authorization Bearer {admin}"));
        Assert.Equal(2, (await RunAsync("keys", "revoke", admin)).ExitCode);
        Assert.Equal(0, (await RunAsync("keys", "revoke", "root")).ExitCode);
        _environment["AMSAA_TOKEN"] = admin;
        Assert.Contains("has been revoked", (await RunAsync("list")).Error);
        _folder.Write("keys.json", $$"""{"version": 1, "{{admin}}": []}""");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await GetAsync(portfolios, admin));
        Keep(await labs.InterruptAsync());
        Keep(await daemon.TerminateAsync());

        // These show that the output which is searched for secrets is all there.
        string[] logged = ["\"actor\":\"oidc:u-17\"", "\"LogLevel\":\"Trace\"", "No key works"];
        string[] exported = ["/v1/traces", "/v1/logs", "/v1/metrics"];
        Assert.All(logged.Concat(exported), text => Assert.True(OutputHas(text), text));
        AssertOutputLacks(admin[6..30], unknown[6..30], "hunter2");
        AssertOutputLacks([.. token.Split('.')[1..], .. expired.Split('.')[1..], token[^40..^2]]);
    }

    [Fact]
    public async Task A_broker_that_is_not_the_one_meant_is_not_used_and_a_refused_password_is_not_repeated()
    {
        (string amqps, string brokerCa) = await TlsBrokerAsync();
        string file = _folder.Write("discovery.json", Samples.Portfolio());
        _environment[CertificateSetting + "Path"] = Certificates.Pem;
        _environment[CertificateSetting + "KeyPath"] = Certificates.EncryptedKey;
        _environment[CertificateSetting + "Password"] = Certificates.Password;
        ConcurrentBag<string> logins = [];
        await using WebApplication fakeStore = await StartFakeAsync("https", context =>
        {
            logins.Add(context.Request.Headers.Authorization.ToString());
            return Results.Unauthorized().ExecuteAsync(context);
        });
        string storeAddress = new Uri(fakeStore.Urls.Single()).Authority;
        string kurrent = $"kurrentdb://admin:store-hunter2@{storeAddress}?tlsVerifyCert=false";
        string storeLogin = Convert.ToBase64String("admin:store-hunter2"u8);
        string wrongPassword = Trusting(amqps.Replace("@", "-wrong@"), brokerCa);

        await Task.WhenAll(
            AssertDaemonWaitsAsync(amqps, Sqlite, "certificate"),
            AssertDaemonWaitsAsync(wrongPassword, kurrent, "ACCESS_REFUSED"),
            AssertLabFailsAsync(file, amqps, "certificate"),
            AssertLabFailsAsync(file, Trusting(amqps, Certificates.Ca), "not vouched for"),
            AssertLabFailsAsync(file, Trusting(amqps.Replace("127.0.0.1", "localhost"), brokerCa), "not for the host"),
            AssertLabFailsAsync(file, wrongPassword, "ACCESS_REFUSED"));

        Assert.True(OutputHas("refuses the user name or the password"));
        Assert.Contains($"Basic {storeLogin}", logins);
        AssertOutputLacks("hunter2", storeLogin);
    }

    private static string Trusting(string amqps, string caFile) => $"{amqps}?cacertfile={Uri.EscapeDataString(caFile)}";

    private static async Task<string> UrlOfAsync(ChildProcess daemon)
    {
        await daemon.WaitUntilAsync("its address", () => daemon.Output.EndsWith("\n}\n", StringComparison.Ordinal));
        return (string)JsonNode.Parse(daemon.Output)!["urls"]![0]!;
    }

    private async Task AssertLabFailsAsync(string file, string brokerUrl, string reason)
    {
        Finished lab = await RunAsync("lab", file, "--broker", brokerUrl);
        Assert.True(lab.ExitCode == 1 && lab.Error.Contains(reason), lab.Error);
    }

    private async Task AssertDaemonWaitsAsync(string brokerUrl, string store, string reason)
    {
        await using ChildProcess daemon = Serve(brokerUrl, store);
        string url = await UrlOfAsync(daemon);
        await daemon.WaitUntilAsync(reason, () => daemon.Error.Split('\n').Any(GivesReason));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await GetAsync($"{url}/health/ready", null));
        Keep(await daemon.TerminateAsync());

        bool GivesReason(string line) => line.Contains("Waiting for the broker") && line.Contains(reason);
    }

    private async Task<(string Url, string CaFile)> TlsBrokerAsync()
    {
        VirtualHost host = await broker.TakeAsync();
        (string Url, string CaFile)? tls = host.Broker.Tls;
        Assert.SkipWhen(tls is null, "Only the local RabbitMQ has a TLS listener. Set AMSAA_TEST_BROKER=local.");
        return (tls.Value.Url + host.Path, tls.Value.CaFile);
    }

    private async Task<WebApplication> StartFakeAsync(string scheme, RequestDelegate answer)
    {
        X509Certificate2 certificate =
            X509CertificateLoader.LoadPkcs12FromFile(Certificates.Pfx, Certificates.Password);
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost
            .UseKestrel(kestrel => kestrel.ConfigureHttpsDefaults(tls => tls.ServerCertificate = certificate))
            .UseUrls($"{scheme}://127.0.0.1:0");
        WebApplication fake = builder.Build();
        fake.Run(answer);
        await fake.StartAsync(Cancel);
        return fake;
    }

    private async Task RecordRequestAsync(HttpContext context)
    {
        using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
        _output.Enqueue(context.Request.Path + await body.ReadToEndAsync());
    }

    private ChildProcess Serve(string brokerUrl, string store) => AmsaaProcess.Start(
        _environment,
        "serve", "--json", "--urls", "https://127.0.0.1:0", "--planner", "priority",
        "--broker", brokerUrl, "--store", store, "--heads", _folder.PathOf("heads"));

    private async Task<Finished> RunAsync(params string[] arguments)
    {
        await using ChildProcess amsaa = AmsaaProcess.Start(_environment, arguments);
        return Keep(await amsaa.WaitForExitAsync());
    }

    private async Task<HttpStatusCode> GetAsync(string url, string? credential)
    {
        var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.RemoteCertificateValidationCallback = PrivateCa.Load(Certificates.Ca).Check;
        using var http = new HttpClient(handler);
        if (credential is not null)
        {
            http.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", $"Bearer {credential}");
        }

        using HttpResponseMessage answer = await http.GetAsync(url, Cancel);
        _output.Enqueue(answer.Headers + await answer.Content.ReadAsStringAsync(Cancel));
        return answer.StatusCode;
    }

    /// <summary>For a header that is too malformed for <see cref="HttpClient"/> to send.</summary>
    private async Task<string> SendRawAsync(string url, string header)
    {
        using var client = new TcpClient("127.0.0.1", new Uri(url).Port);
        await using var tls = new SslStream(client.GetStream(), false, PrivateCa.Load(Certificates.Ca).Check);
        await tls.AuthenticateAsClientAsync("127.0.0.1");
        string request = $"GET /metrics HTTP/1.1\r\nHost: 127.0.0.1\r\n{header}\r\n\r\n";
        await tls.WriteAsync(Encoding.ASCII.GetBytes(request), Cancel);
        string answer = await new StreamReader(tls).ReadToEndAsync(Cancel);
        _output.Enqueue(answer);
        return answer;
    }

    private Finished Keep(Finished finished)
    {
        _output.Enqueue(finished.Output + finished.Error);
        return finished;
    }

    private bool OutputHas(string text) => _output.Any(output => output.Contains(text, StringComparison.Ordinal));

    private void AssertOutputLacks(params string[] secrets)
    {
        IEnumerable<string> leaks = _output
            .SelectMany(output => output.Split('\n'))
            .Where(line => secrets.Any(line.Contains))
            .Select(line => line[..Math.Min(line.Length, 500)]);
        Assert.Empty(leaks.ToList());
    }
}

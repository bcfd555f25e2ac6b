using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>A real Prometheus on loopback, with the settings and rules of Compose, but scraping faster.</summary>
internal sealed partial class Prometheus : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _address = $"127.0.0.1:{Loopback.FreePort()}";
    private readonly ChildProcess _process;

    public Prometheus(string program, string daemonUrl, string key)
    {
        string rules = Repository.PathOf("ops/prometheus/alerts.yml");
        string settings = File.ReadAllText(Repository.PathOf("infra/prometheus/prometheus.yml"));
        settings = Targets().Replace(settings, $"targets: [\"{new Uri(daemonUrl).Authority}\"]")
            .Replace("_interval: 15s", "_interval: 1s", StringComparison.Ordinal)
            .Replace("/run/amsaa/prometheus.key", _folder.Write("key", key), StringComparison.Ordinal)
            .Replace("/etc/prometheus/alerts.yml", rules, StringComparison.Ordinal);
        string[] arguments =
        [
            $"--config.file={_folder.Write("prometheus.yml", settings)}",
            $"--storage.tsdb.path={_folder.PathOf("data")}",
            $"--web.listen-address={_address}",
        ];
        _process = new ChildProcess(program, arguments);
    }

    /// <summary>Skips the calling test when it is not installed.</summary>
    public static string Find()
    {
        string? program = SearchPath.Find("prometheus").FirstOrDefault();
        Prerequisite.Require(
            program is not null,
            "This test needs Prometheus on the PATH: apt-get install prometheus, or brew install prometheus.");
        return program!;
    }

    public Task WaitUntilUpAsync() => _process.WaitForTextAsync("Server is ready to receive web requests");

    public async Task<JsonNode[]> RulesAsync() =>
        [.. (await GetAsync("rules")).Items("groups").SelectMany(group => group.Items("rules"))];

    /// <summary>A quantile or a share of nothing is NaN, which a dashboard shows as no data.</summary>
    public async Task<bool> HasDataAsync(string query)
    {
        JsonNode answer = await GetAsync($"query?query={Uri.EscapeDataString(query)}");
        return answer.Items("result").Any(series => $"{series["value"]![1]}" != "NaN");
    }

    public async ValueTask DisposeAsync()
    {
        await _process.DisposeAsync();
        _folder.Dispose();
    }

    [GeneratedRegex(@"targets: \[.*\]")]
    private static partial Regex Targets();

    private async Task<JsonNode> GetAsync(string route)
    {
        Answer answer = await PortfolioClient.SendAsync(HttpMethod.Get, $"http://{_address}/api/v1/{route}");
        return answer.Expect(HttpStatusCode.OK)["data"]!;
    }
}

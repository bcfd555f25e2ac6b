using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>A real <c>amsaa serve</c>, which can be killed and started again on the same store and port.</summary>
internal sealed class ServedDaemon(params string[] options) : IAsyncDisposable
{
    private ChildProcess? _process;

    public ScratchFolder Folder { get; } = new();

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}";

    /// <summary>Its own, unless it is given another daemon's.</summary>
    public string StorePath { get => field ?? Folder.PathOf("amsaa.db"); init; }

    /// <summary>What <c>--store</c> takes.</summary>
    public string Store => $"sqlite:{StorePath}";

    public ChildProcess Process => _process!;

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>A program, with its arguments, that runs the daemon in its own place.</summary>
    public string[] Launcher { get; init; } = [];

    /// <summary>Runs a command with <c>--json</c>, checks that it succeeds, and gives what it printed.</summary>
    public static async Task<JsonNode> RunForJsonAsync(params string[] arguments)
    {
        Finished finished = await AmsaaProcess.RunAsync([.. arguments, "--json"]);
        Assert.True(finished.ExitCode == 0, finished.Output + finished.Error);
        return JsonNode.Parse(finished.Output)!;
    }

    public PortfolioClient Portfolio(string id) => new(Url, id);

    public Task<Answer> GetAsync(string path) => PortfolioClient.SendAsync(HttpMethod.Get, Url + path);

    public Task<Answer> PostAsync(string path) => PortfolioClient.SendAsync(HttpMethod.Post, Url + path);

    public async Task<JsonNode[]> ParkedAsync() =>
        (await GetAsync("/api/v1/parked")).Expect(HttpStatusCode.OK).Items("messages");

    /// <summary>Returns once it listens, though it may still be waiting for its store or its broker.</summary>
    public async Task StartAsync(params string[] more)
    {
        await (_process?.DisposeAsync() ?? ValueTask.CompletedTask);
        string[] arguments = ["serve", "--urls", Url, "--store", Store, .. options, .. more];
        _process = AmsaaProcess.StartThrough(Launcher, Environment, arguments);
        await _process.WaitForTextAsync("Listening on");
    }

    public async Task StartReadyAsync(params string[] more)
    {
        await StartAsync(more);
        await WaitForReadinessAsync();
    }

    /// <returns>The body of the readiness check.</returns>
    public async Task<string> WaitForReadinessAsync(bool ready = true)
    {
        HttpStatusCode wanted = ready ? HttpStatusCode.OK : HttpStatusCode.ServiceUnavailable;
        Answer readiness = await Eventually.GetAsync(
            () => GetAsync("/health/ready"),
            answer => answer.Status == wanted,
            answer => $"readiness to be {ready}: {answer}\n{Process.Error}");
        return readiness.Body;
    }

    /// <returns>All the metrics, once they match the regular expression.</returns>
    public Task<string> WaitForMetricsAsync(string pattern) => Eventually.GetAsync(
        async () => (await GetAsync("/metrics")).Body,
        metrics => Regex.IsMatch(metrics, pattern),
        metrics => $"metrics that match {pattern}:\n{metrics}\n{Process.Error}");

    /// <summary>Runs a command, such as <c>verify</c>, on a portfolio's log in this daemon's store.</summary>
    public Task<JsonNode> RunOnLogAsync(string command, string id, params string[] more) =>
        RunForJsonAsync([command, "--store", Store, "--portfolio", id, .. more]);

    /// <summary>Checks that <c>replay</c>, in another process, shows what the API shows.</summary>
    public async Task AssertReplayAgreesAsync(string id)
    {
        JsonNode shown = await Portfolio(id).StateAsync();
        JsonNode replayed = await RunOnLogAsync("replay", id, "--at", $"{shown["version"]}");
        Assert.Equal(shown.ToJsonString(), replayed.ToJsonString());
    }

    /// <summary>Checks that <c>verify</c> passes, and gives what it found.</summary>
    public Task<JsonNode> AssertVerifiesAsync(string id, params string[] more) => RunOnLogAsync("verify", id, more);

    public async ValueTask DisposeAsync()
    {
        await (_process?.DisposeAsync() ?? ValueTask.CompletedTask);
        Folder.Dispose();
    }
}

using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests;

/// <summary>A real <c>amsaa serve</c>, which can be killed and started again on the same store and port.</summary>
internal sealed class ServedDaemon(params string[] options) : IAsyncDisposable
{
    private ChildProcess? _process;

    public ScratchFolder Folder { get; } = new();

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}";

    /// <summary>Its own, unless it is given another daemon's.</summary>
    public string StorePath { get => field ?? Folder.PathOf("amsaa.db"); init; }

    public ChildProcess Process => _process!;

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>A program, with its arguments, that runs the daemon in its own place.</summary>
    public string[] Launcher { get; init; } = [];

    public PortfolioClient Portfolio(string id) => new(Url, id);

    public async Task StartAsync(params string[] more)
    {
        await (_process?.DisposeAsync() ?? ValueTask.CompletedTask);
        _process = AmsaaProcess.StartThrough(Launcher, Environment, ["serve", "--urls", Url, "--store", $"sqlite:{StorePath}", .. options, .. more]);
        await _process.WaitForTextAsync("Listening on");
    }

    public async Task<string> WaitForReadinessAsync(bool ready = true)
    {
        Answer? answer = null;
        await Eventually.HoldsAsync(
            async () => (answer = await PortfolioClient.SendAsync(HttpMethod.Get, Url + "/health/ready")).Status == (ready ? HttpStatusCode.OK : HttpStatusCode.ServiceUnavailable),
            () => $"readiness to be {ready}: {answer}\n{Process.Error}");
        return answer!.Body;
    }

    /// <summary>Checks that <c>replay</c>, in another process, shows what the API shows.</summary>
    public async Task AssertReplayAgreesAsync(string id)
    {
        JsonNode shown = await Portfolio(id).StateAsync();
        Finished replay = await AmsaaProcess.RunAsync("replay", "--store", $"sqlite:{StorePath}", "--portfolio", id, "--at", $"{shown["version"]}", "--json");
        Assert.True(replay.ExitCode == 0, replay.Error);
        Assert.Equal(shown.ToJsonString(), JsonNode.Parse(replay.Output)!.ToJsonString());
    }

    /// <summary>Checks that <c>verify</c> passes, and gives what it found.</summary>
    public async Task<JsonNode> AssertVerifiesAsync(string id, params string[] more)
    {
        Finished verify = await AmsaaProcess.RunAsync(["verify", "--store", $"sqlite:{StorePath}", "--portfolio", id, "--json", .. more]);
        Assert.True(verify.ExitCode == 0, verify.Output + verify.Error);
        return JsonNode.Parse(verify.Output)!;
    }

    public async ValueTask DisposeAsync()
    {
        await (_process?.DisposeAsync() ?? ValueTask.CompletedTask);
        Folder.Dispose();
    }
}

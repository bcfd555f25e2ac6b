using System.Text.RegularExpressions;

namespace Amsaa.Scheduler.Tests;

/// <summary>A real <c>amsaa serve</c>, on a port and a store of its own.</summary>
public sealed class DaemonFixture : IAsyncLifetime
{
    private ChildProcess? _process;

    public ScratchFolder Folder { get; } = new();

    public string Url { get; private set; } = "";

    public string Log => _process?.Error ?? "";

    public async ValueTask InitializeAsync() => await StartAsync("--deadline", "2s");

    public async Task StartAsync(params string[] options)
    {
        string store = $"sqlite:{Folder.PathOf("log.db")}";
        _process = AmsaaProcess.Start(["serve", "--urls", "http://127.0.0.1:0", "--store", store, .. options]);
        await _process.WaitForTextAsync("Listening on ");
        Url = Regex.Match(_process.Output, @"Listening on (\S+)").Groups[1].Value;
    }

    public Task<Finished> RunAsync(params string[] arguments) => AmsaaProcess.RunAsync([.. arguments, "--daemon", Url]);

    public async ValueTask DisposeAsync()
    {
        await (_process?.DisposeAsync() ?? ValueTask.CompletedTask);
        Folder.Dispose();
    }
}

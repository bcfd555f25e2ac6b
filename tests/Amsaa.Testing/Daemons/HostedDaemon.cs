using Amsaa.Scheduler.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Testing.Daemons;

/// <summary>The real daemon inside the test's process, on a real store and a real loopback port.</summary>
public sealed class HostedDaemon(WebApplication app) : IAsyncDisposable
{
    public string Url => app.Urls.Single();

    public IServiceProvider Services => app.Services;

    public static DaemonSettings SettingsFor(string storePath) => new()
    {
        Urls = "http://127.0.0.1:0",
        Store = new StoreAddress(storePath),
        Planner = "priority",
        Deadline = TimeSpan.FromMilliseconds(20),
    };

    public static Task<HostedDaemon> StartAsync(string storePath) => StartAsync(SettingsFor(storePath));

    public static async Task<HostedDaemon> StartAsync(
        DaemonSettings settings, Action<IServiceCollection>? replace = null)
    {
        WebApplication app = Daemon.Build(settings, replace);
        await app.StartAsync();
        return new HostedDaemon(app);
    }

    public PortfolioClient Portfolio(string id = "discovery") => new(Url, id);

    public Task<Answer> GetAsync(string path) => PortfolioClient.SendAsync(HttpMethod.Get, Url + path);

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }
}

namespace Amsaa.Scheduler.Web.Tests.Dashboard.Driving;

/// <summary>The machine's own Chromium, started on first use, and unable to reach anything but loopback.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private static readonly string[] Offline =
        ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> _started = new(StartAsync);

    private static string? Program => Environment.GetEnvironmentVariable("AMSAA_TEST_BROWSER")
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).SelectMany(folder => Names.Select(name => Path.Combine(folder, name))).FirstOrDefault(File.Exists);

    /// <summary>With cookies and a cache of its own.</summary>
    public async Task<IBrowserContext> NewProfileAsync()
    {
        Prerequisite.Require(Program is not null, "This needs Chromium. Install it (apt-get install chromium), or set AMSAA_TEST_BROWSER to its path.");
        return await (await _started.Value).Browser.NewContextAsync(new() { ViewportSize = new() { Width = 1360, Height = 900 } });
    }

    public async ValueTask DisposeAsync()
    {
        if (_started is { IsValueCreated: true, Value: { IsCompletedSuccessfully: true, Result: var (driver, browser) } })
        {
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> StartAsync()
    {
        IPlaywright driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Program, Args = Offline }));
    }
}

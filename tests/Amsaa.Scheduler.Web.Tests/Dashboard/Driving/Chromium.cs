using System.Collections.Concurrent;

namespace Amsaa.Scheduler.Web.Tests.Dashboard.Driving;

/// <summary>The machine's own Chromium, started on first use, and unable to reach anything but loopback.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private static readonly string[] Arguments =
    [
        "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
        "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ];

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> _started = new(StartAsync);
    private readonly ConcurrentStack<IBrowserContext> _idleProfiles = [];

    private static string? Program => Environment.GetEnvironmentVariable("AMSAA_TEST_BROWSER") ?? FindOnPath();

    /// <summary>With cookies and a cache of its own.</summary>
    public async Task<IBrowserContext> NewProfileAsync()
    {
        Prerequisite.Require(
            Program is not null,
            "This needs Chromium. Install it (apt-get install chromium), or set AMSAA_TEST_BROWSER to its path.");
        (_, IBrowser browser) = await _started.Value;
        return await browser.NewContextAsync(new() { ViewportSize = new() { Width = 1360, Height = 900 } });
    }

    /// <summary>With no cookies, but perhaps a warm cache. A new profile opens a window, which is slow.</summary>
    public async Task<IBrowserContext> RentProfileAsync()
    {
        if (_idleProfiles.TryPop(out IBrowserContext? idle))
        {
            return idle;
        }

        // A blank first tab keeps the window open between tests.
        IBrowserContext profile = await NewProfileAsync();
        await profile.NewPageAsync();
        return profile;
    }

    public async Task ReturnAsync(IBrowserContext profile)
    {
        foreach (IPage page in profile.Pages.Skip(1).ToArray())
        {
            await page.CloseAsync();
        }

        await profile.ClearCookiesAsync();
        _idleProfiles.Push(profile);
    }

    public async ValueTask DisposeAsync()
    {
        if (_started is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            (IPlaywright driver, IBrowser browser) = await _started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static string? FindOnPath() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
        .FirstOrDefault(File.Exists);

    private static async Task<(IPlaywright, IBrowser)> StartAsync()
    {
        IPlaywright driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Program, Args = Arguments }));
    }
}

using System.Collections.Concurrent;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace Amsaa.Scheduler.Web.Tests.Dashboard.Driving;

/// <summary>
/// Gives each test a real daemon and a page in a real browser. The test fails if the console has a warning or an error, a script
/// opens an alert, or anything is asked of another host.
/// </summary>
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    // It only stops a hung test.
    private const int PatienceMs = 60_000;

    private readonly ConcurrentQueue<string> _faults = [];
    private IBrowserContext _profile;

    protected ScratchFolder Folder { get; } = new();

    protected string StorePath => Folder.PathOf("amsaa.db");

    protected string KeysPath => Folder.PathOf("keys.json");

    protected IPage Page { get; private set; }

    protected string Url => Daemon.Url;

    private protected HostedDaemon Daemon { get; private set; }

    public async ValueTask InitializeAsync()
    {
        _profile = await chromium.NewProfileAsync();
        _profile.SetDefaultTimeout(PatienceMs);
        SetDefaultExpectTimeout(PatienceMs);
        _profile.Console += (_, message) => Note(message.Type is "error" or "warning", message.Text);
        _profile.WebError += (_, error) => Note(true, error.Error);
        _profile.Request += (_, request) => Note(new Uri(request.Url).Host != "127.0.0.1", request.Url);
        _profile.Dialog += (_, alert) =>
        {
            Note(true, $"An alert: {alert.Message}");
            _ = alert.DismissAsync();
        };
        Page = await _profile.NewPageAsync();
    }

    public async ValueTask DisposeAsync()
    {
        string[] faults = [.. _faults];
        await (_profile?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (Daemon?.DisposeAsync() ?? ValueTask.CompletedTask);
        Folder.Dispose();
        GC.SuppressFinalize(this);
        Assert.True(faults is [], string.Join('\n', faults));
    }

    /// <summary>With the default planner, since the views show its proofs and prices. It stops as soon as it has a proof.</summary>
    private protected async Task StartAsync(Func<DaemonSettings, DaemonSettings>? change = null)
    {
        DaemonSettings settings = HostedDaemon.SettingsFor(StorePath) with { Planner = "amsaa-plus", Deadline = TimeSpan.FromSeconds(10) };
        await (Daemon?.DisposeAsync() ?? ValueTask.CompletedTask);
        Daemon = await HostedDaemon.StartAsync(change?.Invoke(settings) ?? settings);
    }

    protected string AddKey(string name, string role, string[]? portfolios = null, string[]? labs = null)
    {
        string secret = ApiKey.NewSecret();
        new KeyFile(KeysPath).Change(keys =>
            [.. keys, new ApiKey { Name = name, Role = role, Portfolios = portfolios, Labs = labs, Sha256 = ApiKey.HashOf(secret), Created = new(DateTimeOffset.UtcNow, "test") }]);
        return secret;
    }

    protected async Task SignInAsync(string key)
    {
        await Page.GetByLabel("Your key").FillAsync(key);
        await Button("Sign in").ClickAsync();
    }

    protected Task OpenAsync(string view, string portfolio = "discovery", string more = "") => Page.GotoAsync($"{Url}/{view}?portfolio={Uri.EscapeDataString(portfolio)}{more}");

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    protected ILocator Section(string name) => Page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    /// <summary>Fills in the open dialog and sends it with the keyboard.</summary>
    protected async Task GiveReasonAsync(string reason)
    {
        await Page.GetByLabel("Reason").FillAsync(reason);
        await Page.GetByLabel("Reason").PressAsync("Enter");
    }

    private void Note(bool isFault, string text)
    {
        if (isFault)
        {
            _faults.Enqueue(text);
        }
    }
}

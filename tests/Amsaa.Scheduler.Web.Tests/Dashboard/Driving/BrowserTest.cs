using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace Amsaa.Scheduler.Web.Tests.Dashboard.Driving;

/// <summary>
/// Gives each test a page in a real browser, and a portfolio of its own, not yet defined, on a shared daemon. The test
/// fails if the console has a warning or an error, a script opens an alert, or anything is asked of another host.
/// </summary>
public abstract class BrowserTest(Chromium chromium, SharedDaemons daemons) : IAsyncLifetime
{
    // It only stops a hung test.
    private const int TimeoutMs = 60_000;

    private readonly ConcurrentQueue<string> _faults = [];
    private IBrowserContext _profile;
    private HostedDaemon? _ownDaemon;
    private string _portfolioId = SharedDaemons.NewId();

    protected ScratchFolder Folder { get; } = new();

    protected string StorePath => Folder.PathOf("amsaa.db");

    protected string KeysPath => Folder.PathOf("keys.json");

    protected IPage Page { get; private set; }

    protected string Url => Daemon.Url;

    protected HostedDaemon Daemon => _ownDaemon ?? daemons.AmsaaPlus;

    protected PortfolioClient Portfolio => Daemon.Portfolio(_portfolioId);

    protected ILocator Alert => Page.GetByRole(AriaRole.Alert);

    public async ValueTask InitializeAsync()
    {
        _profile = await chromium.RentProfileAsync();
        _profile.SetDefaultTimeout(TimeoutMs);
        SetDefaultExpectTimeout(TimeoutMs);
        _profile.Console += OnConsole;
        _profile.WebError += OnWebError;
        _profile.Request += OnRequest;
        _profile.Dialog += OnDialog;
        Page = await _profile.NewPageAsync();
    }

    public async ValueTask DisposeAsync()
    {
        string[] faults = [.. _faults];
        if (_profile is not null)
        {
            _profile.Console -= OnConsole;
            _profile.WebError -= OnWebError;
            _profile.Request -= OnRequest;
            _profile.Dialog -= OnDialog;
            await chromium.ReturnAsync(_profile);
        }

        await (_ownDaemon?.DisposeAsync() ?? ValueTask.CompletedTask);
        Folder.Dispose();
        GC.SuppressFinalize(this);
        Assert.True(faults is [], string.Join('\n', faults));
    }

    /// <summary>
    /// For a test that needs other settings, or sees the whole daemon. Its portfolio is then "discovery". A second call
    /// restarts the daemon on the same store.
    /// </summary>
    protected async Task StartOwnDaemonAsync(Func<DaemonSettings, DaemonSettings>? change = null)
    {
        DaemonSettings settings = SharedDaemons.AmsaaPlusSettings(StorePath);
        await (_ownDaemon?.DisposeAsync() ?? ValueTask.CompletedTask);
        _ownDaemon = await HostedDaemon.StartAsync(change?.Invoke(settings) ?? settings);
        _portfolioId = "discovery";
    }

    protected Task StartWithKeysAsync() =>
        StartOwnDaemonAsync(settings => settings with { Access = new AccessSettings { KeysPath = KeysPath } });

    /// <summary>Leaves four events: the definition, a decision, a result and another decision.</summary>
    protected static async Task RunToSecondDecisionAsync(PortfolioClient portfolio, string file)
    {
        JsonNode[] commands = await portfolio.StartAsync(file);
        await portfolio.ReportAsync(Samples.Completion(commands[0]));
        await portfolio.WaitForEventsAsync("decision-made", 2);
    }

    protected string AddKey(string name, string role, string[]? portfolios = null, string[]? labs = null) =>
        TestKeys.Add(KeysPath, name, role, portfolios, labs);

    protected async Task SignInAsync(string key)
    {
        await Page.GetByLabel("Your key").FillAsync(key);
        await Button("Sign in").ClickAsync();
    }

    protected Task OpenAsync(string page, string? portfolio = null, string more = "") =>
        Page.GotoAsync($"{Url}/{page}?portfolio={Uri.EscapeDataString(portfolio ?? _portfolioId)}{more}");

    protected Task<bool> FitsWidthAsync() =>
        Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth");

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    protected ILocator Section(string name) => Page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    /// <summary>Fills in the open dialog and sends it with the keyboard.</summary>
    protected async Task GiveReasonAsync(string reason)
    {
        await Page.GetByLabel("Reason").FillAsync(reason);
        await Page.GetByLabel("Reason").PressAsync("Enter");
    }

    private void OnConsole(object? sender, IConsoleMessage message)
    {
        if (message.Type is "error" or "warning")
        {
            _faults.Enqueue(message.Text);
        }
    }

    private void OnWebError(object? sender, IWebError error) => _faults.Enqueue(error.Error);

    private void OnRequest(object? sender, IRequest request)
    {
        if (new Uri(request.Url).Host != "127.0.0.1")
        {
            _faults.Enqueue(request.Url);
        }
    }

    private void OnDialog(object? sender, IDialog alert)
    {
        _faults.Enqueue($"An alert: {alert.Message}");
        _ = alert.DismissAsync();
    }
}

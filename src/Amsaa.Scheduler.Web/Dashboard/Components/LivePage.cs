using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Microsoft.AspNetCore.Components;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>
/// A page that keeps itself current. It looks for a change a few times a second, and is not told of each one, so a burst of
/// events draws it once and no page can hold up a report.
/// </summary>
public abstract class LivePage : ComponentBase, IDisposable
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(200), BetweenLoads = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _closing = new();
    private readonly SemaphoreSlim _turn = new(1);
    private (object? Stamp, long At) _loaded;

    /// <summary>Why the page could not be loaded just now.</summary>
    internal string? Fault { get; private set; }

    internal bool IsLoaded { get; private set; }

    [Inject]
    private protected DashboardQueries Queries { get; set; } = null!;

    [Inject]
    private protected DashboardUser User { get; set; } = null!;

    [Inject]
    private protected NavigationManager Navigation { get; set; } = null!;

    /// <summary>Ends when the page is left.</summary>
    private protected CancellationToken Closing => _closing.Token;

    /// <summary>Anything quick to get that differs as soon as the page should be loaded again.</summary>
    private protected virtual object? Stamp => null;

    public void Dispose()
    {
        _closing.Cancel();
        GC.SuppressFinalize(this);
    }

    protected override void OnInitialized() => _ = InBackgroundAsync(WatchAsync);

    protected override Task OnParametersSetAsync() => RefreshAsync();

    private protected abstract Task LoadAsync();

    private protected async Task RefreshAsync()
    {
        await _turn.WaitAsync(Closing);
        try
        {
            _loaded = (Stamp, Environment.TickCount64);
            await User.RequireAsync(Permission.OpenDashboard);
            await LoadAsync();
            (IsLoaded, Fault) = (true, null);
        }
        catch (SignedOutException)
        {
            // Another tab may have signed in since. If none has, the gate sends the browser on to the sign-in page.
            string here = new Uri(Navigation.Uri).PathAndQuery;
            IsLoaded = false;
            Navigation.NavigateTo(User.WasSignedIn ? here : SignInRoutes.PageFor(here), forceLoad: true, replace: true);
        }
        catch (Exception error) when (PageErrors.In(error) is { } sentence)
        {
            // A short outage must not throw away a form that is half filled in.
            (IsLoaded, Fault) = (IsLoaded && error is StoreUnavailableException, sentence);
        }
        finally
        {
            _turn.Release();
        }

        StateHasChanged();
    }

    /// <summary>For work that the page is drawn without waiting for.</summary>
    private protected async Task InBackgroundAsync(Func<Task> work)
    {
        try
        {
            await work();
            StateHasChanged();
        }
        catch (Exception error) when (!Closing.IsCancellationRequested)
        {
            await DispatchExceptionAsync(error);
        }
        catch (OperationCanceledException)
        {
            // The page was left.
        }
    }

    private async Task WatchAsync()
    {
        while (true)
        {
            await Task.Delay(BetweenLooks, Closing);
            if (!Equals(Stamp, _loaded.Stamp) || Environment.TickCount64 - _loaded.At >= BetweenLoads.TotalMilliseconds)
            {
                await RefreshAsync();
            }
        }
    }
}

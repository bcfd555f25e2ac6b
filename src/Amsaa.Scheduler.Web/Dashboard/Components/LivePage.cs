using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Microsoft.AspNetCore.Components;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>
/// A page that keeps itself current. It polls for a change a few times a second, and is not told of each one. So a
/// burst of events draws it once, and no page can hold up a report.
/// </summary>
public abstract class LivePage : ComponentBase, IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    // Time and permissions change with no event, so a page is also loaded this often.
    private static readonly TimeSpan ReloadInterval = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _closing = new();
    private readonly SemaphoreSlim _turn = new(1);
    private object? _loadedKey;
    private long _loadedAtMs;

    /// <summary>Why the page could not be loaded just now.</summary>
    internal string? Error { get; private set; }

    internal bool IsLoaded { get; private set; }

    [Inject]
    private protected DashboardQueries Queries { get; set; } = null!;

    [Inject]
    private protected DashboardUser User { get; set; } = null!;

    [Inject]
    private protected NavigationManager Navigation { get; set; } = null!;

    /// <summary>Ends when the page is left.</summary>
    private protected CancellationToken Closing => _closing.Token;

    /// <summary>The page is loaded again as soon as this differs. It is polled, so it must be quick to get.</summary>
    private protected virtual object? ChangeKey => null;

    public void Dispose()
    {
        _closing.Cancel();
        GC.SuppressFinalize(this);
    }

    protected override void OnInitialized() => _ = InBackgroundAsync(PollAsync);

    protected override Task OnParametersSetAsync() => RefreshAsync();

    private protected abstract Task LoadAsync();

    private protected async Task RefreshAsync()
    {
        await _turn.WaitAsync(Closing);
        try
        {
            _loadedKey = ChangeKey;
            _loadedAtMs = Environment.TickCount64;
            await User.RequireAsync(Permission.OpenDashboard);
            await LoadAsync();
            IsLoaded = true;
            Error = null;
        }
        catch (SignedOutException)
        {
            // Another tab may have signed in since, so reload. If none has, that redirects to the sign-in page.
            string here = new Uri(Navigation.Uri).PathAndQuery;
            IsLoaded = false;
            Navigation.NavigateTo(User.WasSignedIn ? here : SignInRoutes.PageFor(here), forceLoad: true, replace: true);
        }
        catch (Exception error) when (PageErrors.MessageFor(error) is { } sentence)
        {
            // A short outage must not throw away a form that is half filled in.
            IsLoaded &= error is StoreUnavailableException;
            Error = sentence;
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

    private async Task PollAsync()
    {
        while (true)
        {
            await Task.Delay(PollInterval, Closing);
            bool isStale = Environment.TickCount64 - _loadedAtMs >= ReloadInterval.TotalMilliseconds;
            if (isStale || !Equals(ChangeKey, _loadedKey))
            {
                await RefreshAsync();
            }
        }
    }
}

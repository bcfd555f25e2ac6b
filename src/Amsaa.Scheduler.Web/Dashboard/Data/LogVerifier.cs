using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Runs <c>verify</c> against the daemon's own heads, on one log at a time so that planning keeps its cores.</summary>
internal sealed class LogVerifier(IEventStore store, HeadSettings? heads = null) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    public async Task<Verdict> VerifyAsync(string id, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return await Task.Run(
                () =>
                {
                    var failures = new VerificationIssues();
                    return new Verification(id, failures, AnchorsOf(id, failures, cancellation), redecide: null)
                        .RunAsync(new LogReplay(LogRow.InStoreAsync(store, id, cancellation)), cancellation);
                },
                cancellation);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private PublishedHeads? AnchorsOf(string id, VerificationIssues failures, CancellationToken cancellation)
    {
        try
        {
            return heads is not null && File.Exists(heads.Path) ? new PublishedHeads(heads.Path, id, heads.Key, failures, cancellation) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            failures.Add(null, "The published heads cannot be read.");
            return null;
        }
    }
}

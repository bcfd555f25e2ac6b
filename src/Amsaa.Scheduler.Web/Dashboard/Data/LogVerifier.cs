using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Verifies logs against the daemon's own heads, one at a time so that planning keeps its cores.</summary>
internal sealed class LogVerifier(IEventStore store, HeadSettings? heads = null) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    public async Task<Verdict> VerifyAsync(string id, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return await Task.Run(() => RunAsync(id, cancellation), cancellation);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private Task<Verdict> RunAsync(string id, CancellationToken cancellation)
    {
        var issues = new VerificationIssues();
        var verification = new Verification(id, issues, ReadHeads(id, issues, cancellation), redecide: null);
        return verification.RunAsync(new LogReplay(LogRow.InStoreAsync(store, id, cancellation)), cancellation);
    }

    private PublishedHeads? ReadHeads(string id, VerificationIssues issues, CancellationToken cancellation)
    {
        if (heads is null || !File.Exists(heads.Path))
        {
            return null;
        }

        try
        {
            return new PublishedHeads(heads.Path, id, heads.Key, issues, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            issues.Add(null, "The published heads cannot be read.");
            return null;
        }
    }
}

using System.Collections.Concurrent;

namespace Amsaa.Scheduler.Storage.Sqlite;

/// <summary>
/// Stores all the appends that are waiting in one transaction, so that they share one sync to disk. It has its own
/// thread, since waiting for the disk on the thread pool would hold up requests.
/// </summary>
internal sealed class GroupCommit : IDisposable
{
    private const int MostInAGroup = 256;

    private readonly BlockingCollection<WaitingAppend> _waiting = [];
    private readonly Thread _thread;

    /// <param name="store">Says of each append whether it was stored.</param>
    public GroupCommit(Func<IReadOnlyList<IReadOnlyList<StoredEvent>>, bool[]> store)
    {
        _thread = new Thread(() => Run(store)) { IsBackground = true, Name = "SQLite writer" };
        _thread.UnsafeStart();
    }

    public Task<bool> TryAppendAsync(IReadOnlyList<StoredEvent> events)
    {
        var done = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        _waiting.Add(new WaitingAppend(events, done));
        return done.Task;
    }

    /// <summary>Finishes the appends that are waiting.</summary>
    public void Dispose()
    {
        _waiting.CompleteAdding();
        _thread.Join();
    }

    private void Run(Func<IReadOnlyList<IReadOnlyList<StoredEvent>>, bool[]> store)
    {
        foreach (WaitingAppend first in _waiting.GetConsumingEnumerable())
        {
            List<WaitingAppend> group = [first];
            while (group.Count < MostInAGroup && _waiting.TryTake(out WaitingAppend next))
            {
                group.Add(next);
            }

            try
            {
                bool[] stored = store([.. group.Select(append => append.Events)]);
                for (int index = 0; index < group.Count; index++)
                {
                    group[index].Done.SetResult(stored[index]);
                }
            }
            catch (Exception error)
            {
                group.ForEach(append => append.Done.TrySetException(error));
            }
        }
    }

    private readonly record struct WaitingAppend(IReadOnlyList<StoredEvent> Events, TaskCompletionSource<bool> Done);
}

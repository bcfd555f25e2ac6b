namespace Amsaa.Search.Engine.Learning;

/// <summary>
/// Runs the same job on several threads that share one <see cref="ValueTable"/>. A thread puts off the nodes that
/// another is working on, so they split the work without a schedule. Exact values do not depend on who found them.
/// </summary>
public sealed class ParallelSearch : IDisposable
{
    private const int MaxThreads = 64;
    private const int ClaimSlots = 1 << 10;

    private readonly ulong[] _claims = new ulong[ClaimSlots];

    /// <param name="scale">The size of the largest values. Differences under a trillionth of it are rounding.</param>
    public ParallelSearch(int threads, long memoryCapBytes, double scale)
    {
        Table = new ValueTable(memoryCapBytes);
        Ldfs NewWorker() => new(this, Table, new BudgetMonitor(Budget.Unlimited), scale);
        Workers = [.. Enumerable.Range(0, Math.Clamp(threads, 1, MaxThreads)).Select(_ => NewWorker())];
    }

    public ValueTable Table { get; }

    public ImmutableArray<Ldfs> Workers { get; }

    internal bool IsParallel => Workers.Length > 1;

    /// <summary>The result of the first worker to finish the job, or null if none could.</summary>
    /// <param name="job">Takes a worker's number. It is run again after the table has grown.</param>
    public T? Run<T>(Func<int, T> job, Budget budget)
        where T : class
    {
        T? result;
        do
        {
            result = Race(job, budget);
        }
        while (result is null && Table.IsFull && Table.TryGrow(budget));

        return result;
    }

    internal bool Claim(ulong key)
    {
        if (IsParallel)
        {
            _claims[SlotOf(key)] = key;
        }

        return IsParallel;
    }

    internal void Unclaim(ulong key) => _claims[SlotOf(key)] = 0;

    internal bool IsClaimed(ulong key) => _claims[SlotOf(key)] == key;

    public void Dispose() => Table.Dispose();

    private static int SlotOf(ulong key) => (int)(SeededRandom.Scramble(key) % ClaimSlots);

    private T? Race<T>(Func<int, T> job, Budget budget)
        where T : class
    {
        T? result = null;
        foreach (Ldfs worker in Workers)
        {
            worker.Monitor.Restart(budget);
        }

        ParallelWork.Run(Workers.Length, number =>
        {
            BudgetMonitor monitor = Workers[number].Monitor;
            try
            {
                T? found = monitor.Allows(1) ? job(number) : null;
                if (!monitor.Stopped)
                {
                    result = found;
                }
            }
            finally
            {
                foreach (Ldfs worker in Workers)
                {
                    worker.Monitor.Stop();
                }
            }
        });
        return result;
    }
}

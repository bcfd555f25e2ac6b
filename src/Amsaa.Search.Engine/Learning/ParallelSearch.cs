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
        Members = [.. Enumerable.Range(0, Math.Clamp(threads, 1, MaxThreads)).Select(_ => new Ldfs(this, Table, new BudgetMonitor(Budget.Unlimited), scale))];
    }

    public ValueTable Table { get; }

    public ImmutableArray<Ldfs> Members { get; }

    public bool IsParallel => Members.Length > 1;

    /// <summary>The result of the first member to finish the job, or null if none could.</summary>
    /// <param name="job">Takes a member's number. It is run again after the table has grown.</param>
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

    public bool Claim(ulong key)
    {
        if (IsParallel)
        {
            _claims[SlotOf(key)] = key;
        }

        return IsParallel;
    }

    public void Unclaim(ulong key) => _claims[SlotOf(key)] = 0;

    public bool IsClaimed(ulong key) => _claims[SlotOf(key)] == key;

    public void Dispose() => Table.Dispose();

    private static int SlotOf(ulong key) => (int)(SeededRandom.Scramble(key) % ClaimSlots);

    private T? Race<T>(Func<int, T> job, Budget budget)
        where T : class
    {
        T? result = null;
        foreach (Ldfs member in Members)
        {
            member.Watch.Restart(budget);
        }

        ParallelWork.Run(Members.Length, number =>
        {
            BudgetMonitor watch = Members[number].Watch;
            try
            {
                if (watch.Allows(1) && job(number) is var found && !watch.Stopped)
                {
                    result = found;
                }
            }
            finally
            {
                foreach (Ldfs member in Members)
                {
                    member.Watch.Stop();
                }
            }
        });
        return result;
    }
}

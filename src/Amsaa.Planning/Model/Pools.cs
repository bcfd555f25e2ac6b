using System.Runtime.CompilerServices;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Model;

/// <summary>Everything that tasks compete for: each kind of lab is a pool, and so is each shared resource.</summary>
internal sealed class Pools
{
    private readonly Dictionary<string, int> _poolOfKind = [];
    private readonly int[] _firstNeed;
    private readonly ulong[] _needsHash;
    private PoolDemand[] _needs;
    private int _tasks;

    public Pools(Portfolio portfolio, int tasks)
    {
        List<(CapacityKind, string)> names = [];
        List<int> capacity = [];
        foreach (Lab lab in portfolio.Labs)
        {
            if (_poolOfKind.TryAdd(lab.Kind, names.Count))
            {
                names.Add((CapacityKind.Lab, lab.Kind));
                capacity.Add(0);
            }

            capacity[_poolOfKind[lab.Kind]]++;
        }

        foreach (Resource resource in portfolio.Resources)
        {
            names.Add((CapacityKind.Resource, resource.Id));
            capacity.Add(resource.Capacity);
        }

        Names = [.. names];
        Capacity = [.. capacity];
        Labs = portfolio.Labs.Length;
        _firstNeed = new int[tasks + 1];
        _needsHash = new ulong[tasks];
        _needs = new PoolDemand[tasks + 1];
    }

    public ImmutableArray<(CapacityKind Kind, string Name)> Names { get; }

    public ImmutableArray<int> Capacity { get; }

    /// <summary>Of all kinds together.</summary>
    public int Labs { get; }

    public int Count => Capacity.Length;

    /// <summary>Any this many tasks can run together, so this many projects never wait for each other.</summary>
    public int AlwaysFit { get; private set; } = int.MaxValue;

    /// <summary>Records the needs of the next task of the problem.</summary>
    public void Add(ProjectTask task)
    {
        int at = _firstNeed[_tasks];
        if (at + task.Uses.Length >= _needs.Length)
        {
            Array.Resize(ref _needs, (at + task.Uses.Length + 1) * 2);
        }

        Add(ref at, _poolOfKind[task.LabKind], 1);
        foreach (ResourceUse use in task.Uses)
        {
            Add(ref at, _poolOfKind.Count + use.Resource, use.Amount);
        }

        _firstNeed[++_tasks] = at;
    }

    /// <summary>The task's kind of lab comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<PoolDemand> NeedsOf(int task) =>
        _needs.AsSpan(_firstNeed[task], _firstNeed[task + 1] - _firstNeed[task]);

    /// <summary>The same for tasks with the same needs.</summary>
    public ulong NeedsHashOf(int task) => _needsHash[task];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Fits(int task, ReadOnlySpan<int> free)
    {
        foreach (PoolDemand need in NeedsOf(task))
        {
            if (need.Amount > free[need.Pool])
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(int task, Span<int> free)
    {
        foreach (PoolDemand need in NeedsOf(task))
        {
            free[need.Pool] -= need.Amount;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void GiveBack(int task, Span<int> free)
    {
        foreach (PoolDemand need in NeedsOf(task))
        {
            free[need.Pool] += need.Amount;
        }
    }

    private void Add(ref int at, int pool, int amount)
    {
        if (amount > 0)
        {
            _needs[at++] = new PoolDemand(pool, amount);
            _needsHash[_tasks] += SeededRandom.Mix((ulong)pool + 2, (ulong)amount);
            AlwaysFit = Math.Min(AlwaysFit, Capacity[pool] / amount);
        }
    }
}

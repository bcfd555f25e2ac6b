namespace Amsaa.Search.Engine.Sampling;

/// <summary>Sorts scenarios into groups that reveal the same thing, without allocating.</summary>
internal sealed class ObservationGroups
{
    private ulong[] _observations = [];
    private int[] _sizes = [], _groupOf = [], _next = [];
    private int _groups, _added;

    public void Reset(int scenarios)
    {
        (_groups, _added) = (0, 0);
        if (_groupOf.Length < scenarios)
        {
            int room = scenarios * 2;
            (_observations, _sizes, _groupOf, _next) = (new ulong[room], new int[room], new int[room], new int[room]);
        }
    }

    /// <summary>Takes the next scenario's observation.</summary>
    public void Add(ulong observation)
    {
        int group = _observations.AsSpan(0, _groups).IndexOf(observation);
        if (group < 0)
        {
            group = _groups++;
            (_observations[group], _sizes[group]) = (observation, 0);
        }

        _sizes[group]++;
        _groupOf[_added++] = group;
    }

    /// <summary>Copies the scenarios group by group, keeping their order within each, and returns the groups' sizes.</summary>
    public ReadOnlySpan<int> Sort(ReadOnlySpan<int> scenarios, Span<int> sorted)
    {
        for (int group = 0, start = 0; group < _groups; start += _sizes[group++])
        {
            _next[group] = start;
        }

        for (int i = 0; i < scenarios.Length; i++)
        {
            sorted[_next[_groupOf[i]]++] = scenarios[i];
        }

        return _sizes.AsSpan(0, _groups);
    }
}

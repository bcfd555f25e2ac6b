namespace Amsaa.Search.Engine.Sampling;

/// <summary>Sorts scenarios into groups that reveal the same thing, without allocating.</summary>
internal sealed class ObservationGroups
{
    private ulong[] _observations = [];
    private int[] _sizes = [];
    private int[] _groupOf = [];
    private int[] _next = [];
    private int _groups;
    private int _added;

    public void Reset(int scenarios)
    {
        _groups = 0;
        _added = 0;
        if (_groupOf.Length < scenarios)
        {
            int room = scenarios * 2;
            _observations = new ulong[room];
            _sizes = new int[room];
            _groupOf = new int[room];
            _next = new int[room];
        }
    }

    /// <summary>Takes the next scenario's observation.</summary>
    public void Add(ulong observation)
    {
        int group = _observations.AsSpan(0, _groups).IndexOf(observation);
        if (group < 0)
        {
            group = _groups++;
            _observations[group] = observation;
            _sizes[group] = 0;
        }

        _sizes[group]++;
        _groupOf[_added++] = group;
    }

    /// <summary>Copies the scenarios group by group, each in its order, and returns the groups' sizes.</summary>
    public ReadOnlySpan<int> Sort(ReadOnlySpan<int> scenarios, Span<int> sorted)
    {
        int start = 0;
        for (int group = 0; group < _groups; group++)
        {
            _next[group] = start;
            start += _sizes[group];
        }

        for (int i = 0; i < scenarios.Length; i++)
        {
            sorted[_next[_groupOf[i]]++] = scenarios[i];
        }

        return _sizes.AsSpan(0, _groups);
    }
}

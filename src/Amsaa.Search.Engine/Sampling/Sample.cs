namespace Amsaa.Search.Engine.Sampling;

/// <summary>Weighted scenarios, in the order in which they were added.</summary>
internal sealed class Sample<TScenario>
{
    public List<TScenario> Scenarios { get; } = [];

    public List<double> Weights { get; } = [];

    /// <summary>How many scenarios there were in each epoch of the value table.</summary>
    public List<int> SizeByEpoch { get; } = [];
}

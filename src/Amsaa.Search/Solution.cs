namespace Amsaa.Search;

/// <summary>The answer from the largest sample that was solved.</summary>
public sealed class Solution
{
    internal Solution(int decision, double value, int scenarios)
    {
        Decision = decision;
        Value = value;
        Scenarios = scenarios;
    }

    /// <summary>The best decision. Among equals, it is the one that the problem lists first.</summary>
    public int Decision { get; }

    /// <summary>The reward to expect from the state on, within the sample. A small sample overrates it.</summary>
    public double Value { get; }

    /// <summary>The sample is this many of the first scenarios.</summary>
    public int Scenarios { get; }
}

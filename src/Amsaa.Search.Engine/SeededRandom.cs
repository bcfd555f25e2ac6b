namespace Amsaa.Search.Engine;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood, 2014). <see cref="Random"/> does not promise the same numbers in every .NET
/// release, and an audit must draw the same scenarios years later.
/// </summary>
public struct SeededRandom(ulong seed)
{
    private const ulong Stride = 0x9E3779B97F4A7C15;

    private ulong _state = seed;

    /// <summary>A hash of two numbers. It seeds one of a seed's independent streams, or extends a key.</summary>
    public static ulong Mix(ulong seed, ulong stream) => Scramble(Scramble(seed + Stride) + stream);

    public static ulong Scramble(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Draws an index from odds that sum to 1. An index whose odds are 0 is never drawn.</summary>
    public int Pick(ReadOnlySpan<double> odds)
    {
        _state += Stride;

        // The top 53 bits make a uniform number in [0, 1).
        double left = (Scramble(_state) >> 11) * (1.0 / (1UL << 53));
        int picked = 0;
        for (int i = 0; i < odds.Length && left >= 0; i++)
        {
            if (odds[i] > 0)
            {
                picked = i;
                left -= odds[i];
            }
        }

        return picked;
    }
}

using System.Runtime.CompilerServices;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Anticipation;

/// <summary>
/// Offline results, shared by all states, scenarios and threads. A new entry replaces whatever was in its slot. The key
/// is stored mixed with the value, so a slot that two threads wrote at once matches no key.
/// </summary>
internal sealed unsafe class OfflineCache : IDisposable
{
    /// <summary>The part that all threads use.</summary>
    public const int Common = 0;

    // A small problem is solved in about the time of a miss to main memory, so each thread keeps those in a part that stays near its core.
    private const int CommonSlots = 1 << 20, NearSlots = 1 << 15, Parts = 8;

    private readonly ZeroedMemory _memory = new((CommonSlots + (Parts * NearSlots)) * sizeof(CacheEntry));
    private int _threads;

    public static ulong KeyOf(ulong hash, int part) => (hash * Parts) + (ulong)part;

    /// <summary>A part for one thread's small problems. With many threads some share, which costs only speed.</summary>
    public int TakeNearPart() => 1 + (Interlocked.Increment(ref _threads) % (Parts - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGet(ulong key, out double value, out bool exact)
    {
        CacheEntry* slot = SlotOf(key);
        ulong bits = Volatile.Read(ref slot->Value);

        // Values are never negative, which leaves the sign free to mark a bound.
        (value, exact) = (Math.Abs(BitConverter.UInt64BitsToDouble(bits)), (long)bits >= 0);
        return (slot->Check ^ bits) == key;
    }

    public void Prefetch(ulong key) => ZeroedMemory.Prefetch(SlotOf(key));

    public void Put(ulong key, double value, bool exact)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(Math.CopySign(value, exact ? 1 : -1));
        *SlotOf(key) = new CacheEntry { Check = key ^ bits, Value = bits };
    }

    public void Dispose() => _memory.Dispose();

    private CacheEntry* SlotOf(ulong key) =>
        (CacheEntry*)_memory.Start + (key % Parts == Common ? key / Parts % CommonSlots : CommonSlots + (key % Parts * NearSlots) + (key / Parts % NearSlots));

    private struct CacheEntry
    {
        public ulong Check, Value;
    }
}

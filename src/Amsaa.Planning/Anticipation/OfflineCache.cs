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
    public const int SharedPart = 0;

    // A small problem is solved in about the time of a miss to main memory. So each thread keeps those in a local part,
    // which is small enough to stay in its core's cache.
    private const int SharedSlots = 1 << 20;
    private const int LocalSlots = 1 << 15;
    private const int Parts = 8;

    private readonly ZeroedMemory _memory = new((SharedSlots + (Parts * LocalSlots)) * sizeof(CacheEntry));
    private int _threads;

    public static ulong KeyOf(ulong hash, int part) => (hash * Parts) + (ulong)part;

    /// <summary>A part for one thread's small problems. With many threads some share, which costs only speed.</summary>
    public int TakeLocalPart() => 1 + (Interlocked.Increment(ref _threads) % (Parts - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGet(ulong key, out double value, out bool exact)
    {
        CacheEntry* slot = SlotOf(key);
        ulong bits = Volatile.Read(ref slot->Value);

        // Values are never negative, which leaves the sign free to flag a bound.
        value = Math.Abs(BitConverter.UInt64BitsToDouble(bits));
        exact = (long)bits >= 0;
        return (slot->Check ^ bits) == key;
    }

    public void Prefetch(ulong key) => ZeroedMemory.Prefetch(SlotOf(key));

    public void Put(ulong key, double value, bool exact)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(Math.CopySign(value, exact ? 1 : -1));
        *SlotOf(key) = new CacheEntry { Check = key ^ bits, Value = bits };
    }

    public void Dispose() => _memory.Dispose();

    private CacheEntry* SlotOf(ulong key)
    {
        ulong part = key % Parts;
        ulong hash = key / Parts;
        ulong slot = part == SharedPart ? hash % SharedSlots : SharedSlots + (part * LocalSlots) + (hash % LocalSlots);
        return (CacheEntry*)_memory.Start + slot;
    }

    private struct CacheEntry
    {
        public ulong Check;
        public ulong Value;
    }
}

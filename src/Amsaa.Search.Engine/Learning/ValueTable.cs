using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Amsaa.Search.Engine.Learning;

/// <summary>
/// What the search has learnt of each node, shared by its threads without locks. A race can lose a value, which is
/// then found again, but cannot corrupt one: a value and its flags are a single word.
/// </summary>
public sealed unsafe class ValueTable(long capBytes) : IDisposable
{
    internal const int MaxEpoch = 511;

    /// <summary>A thread reports its new entries this many at a time.</summary>
    private const int CountBatch = 64;

    private const int FirstSlots = 1 << 16;

    // A value's lowest 11 bits hold these two flags and its epoch.
    private const long FlagBits = 0x7FF;
    private const long ExactFlag = 1;
    private const long WrittenFlag = 2;
    private const int EpochShift = 2;

    private ZeroedMemory _memory = new(FirstSlots * sizeof(Slot));
    private long _slots = FirstSlots;
    private int _shift = 64 - BitOperations.Log2(FirstSlots);
    private volatile bool _full;
    private Counter _count;

    /// <summary>Stamped on each value, so that a graph can tell which were learnt before its problem changed.</summary>
    public int Epoch { get; set; }

    /// <summary>New nodes are no longer kept. The search must stop and call <see cref="TryGrow"/>.</summary>
    public bool IsFull => _full;

    /// <summary>The value as the table would give it back: its last bits make room for the flags.</summary>
    internal static double Rounded(double value) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & ~FlagBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(ulong key) => ZeroedMemory.Prefetch((Slot*)_memory.Start + Home(key, _shift));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGet(ulong key, out double value, out bool exact, out int epoch)
    {
        Slot* slot = Find((Slot*)_memory.Start, _slots, _shift, key, out bool found);
        long word = found ? Volatile.Read(ref slot->Word) : 0;
        value = BitConverter.Int64BitsToDouble(word & ~FlagBits);
        exact = (word & ExactFlag) != 0;
        epoch = (int)(word & FlagBits) >> EpochShift;
        return word != 0;
    }

    /// <param name="uncounted">The calling thread's new entries that the table has not counted yet.</param>
    public void Put(ulong key, double value, bool exact, ref int uncounted)
    {
        Slot* slot = Find((Slot*)_memory.Start, _slots, _shift, key, out bool found);
        if (!found)
        {
            if (_full || Interlocked.CompareExchange(ref slot->Key, key, 0) != 0)
            {
                return;
            }

            if (++uncounted == CountBatch)
            {
                uncounted = 0;
                if (Interlocked.Add(ref _count.Value, CountBatch) > _slots * 5 / 8)
                {
                    _full = true;
                }
            }
        }

        long flags = ((long)Epoch << EpochShift) | WrittenFlag | (exact ? ExactFlag : 0);
        if ((slot->Word & FlagBits) != (flags | ExactFlag))
        {
            Volatile.Write(ref slot->Word, (BitConverter.DoubleToInt64Bits(value) & ~FlagBits) | flags);
        }
    }

    /// <summary>Moves to a larger table if the cap and the budget allow. No thread may be searching.</summary>
    public bool TryGrow(Budget budget)
    {
        long slots = _slots * 5 * sizeof(Slot) <= capBytes ? _slots * 4 : _slots * 2;
        if ((slots + _slots) * sizeof(Slot) > capBytes)
        {
            return false;
        }

        var larger = new ZeroedMemory(slots * sizeof(Slot));
        int shift = 64 - BitOperations.Log2((ulong)slots);
        for (long i = 0; i < _slots; i++)
        {
            if (i % 4096 == 0 && budget.IsSpent)
            {
                larger.Dispose();
                return false;
            }

            Slot old = ((Slot*)_memory.Start)[i];
            if (old.Key != 0)
            {
                *Find((Slot*)larger.Start, slots, shift, old.Key, out _) = old;
            }
        }

        _memory.Dispose();
        _memory = larger;
        _slots = slots;
        _shift = shift;
        _full = false;
        return true;
    }

    public void Dispose() => _memory.Dispose();

    private static long Home(ulong key, int shift) => (long)((key ^ (key >> 29)) * 0x9E3779B97F4A7C15 >> shift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Slot* Find(Slot* table, long slots, int shift, ulong key, out bool found)
    {
        for (long i = Home(key, shift); ; i = (i + 1) & (slots - 1))
        {
            ulong there = Volatile.Read(ref table[i].Key);
            if (there == key || there == 0)
            {
                found = there != 0;
                return table + i;
            }
        }
    }

    private struct Slot
    {
        public ulong Key;
        public long Word;
    }

    /// <summary>On a cache line of its own, away from the fields that every look-up reads.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Counter
    {
        [FieldOffset(64)]
        public long Value;
    }
}

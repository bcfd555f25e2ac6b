using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Amsaa.Search.Engine;

/// <summary>A large block outside the managed heap, so that taking or freeing it cannot start a collection.</summary>
public sealed unsafe partial class ZeroedMemory : IDisposable
{
    private const int CacheLine = 64;
    private const long HugePage = 2 << 20;
    private const int AdviseHugePages = 14;
    private const long SlowToFreeBytes = 16 << 20;

    private readonly long _bytes;
    private nint _block;

    public ZeroedMemory(long bytes)
    {
        bool huge = OperatingSystem.IsLinux() && bytes >= HugePage;
        long alignment = huge ? HugePage : CacheLine;
        _bytes = bytes;
        _block = (nint)NativeMemory.AllocZeroed((nuint)(bytes + alignment));
        Start = (void*)((_block + alignment - 1) & -alignment);
        if (huge)
        {
            // With small pages, random access is mostly faults and TLB misses. A refusal costs only speed.
            _ = Advise(Start, (nuint)bytes, AdviseHugePages);
        }
    }

    public void* Start { get; private set; }

    /// <summary>Starts loading an address that will be read soon, where the processor can be asked to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    public void Dispose()
    {
        nint block = _block;
        _block = 0;
        Start = null;
        if (_bytes < SlowToFreeBytes)
        {
            NativeMemory.Free((void*)block);
        }
        else
        {
            // Handing back hundreds of megabytes can take longer than a deadline allows.
            ThreadPool.QueueUserWorkItem(static b => NativeMemory.Free((void*)b), block, preferLocal: false);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);
}

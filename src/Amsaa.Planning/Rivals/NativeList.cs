using Amsaa.Search.Engine;

namespace Amsaa.Planning.Rivals;

/// <summary>A list outside the managed heap that grows by blocks, so that no copy or collection delays it.</summary>
internal sealed unsafe class NativeList<T> : IDisposable
    where T : unmanaged
{
    private const int BlockShift = 15;
    private const int BlockLength = 1 << BlockShift;

    private readonly List<ZeroedMemory> _blocks = [];

    public int Count { get; private set; }

    public long Bytes => (long)_blocks.Count * BlockLength * sizeof(T);

    public ref T this[int index] => ref ((T*)_blocks[index >> BlockShift].Start)[index & (BlockLength - 1)];

    /// <summary>Returns the item's index.</summary>
    public int Add(in T item)
    {
        if (Count == _blocks.Count * BlockLength)
        {
            _blocks.Add(new ZeroedMemory((long)BlockLength * sizeof(T)));
        }

        this[Count] = item;
        return Count++;
    }

    public void Dispose() => _blocks.ForEach(block => block.Dispose());
}

using Aniso.Formats.Codecs;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Chunks;

/// <summary>Numbered slots for decoded chunks: in memory, or in a temporary file where they would take too much of it.</summary>
internal sealed class ChunkCache(long slots, int slotBytes, ReadOptions options) : IDisposable
{
    public const int MemoryBytes = 32 << 20;

    private readonly long totalBytes = slots * slotBytes;
    private readonly TemporaryFile file = new(options, slots * slotBytes);
    private byte[] memory = [];

    public long BufferBytes => InMemory ? totalBytes : slotBytes;

    private bool InMemory => totalBytes <= MemoryBytes;

    /// <summary>Where to put a slot's content before <see cref="Store"/>.</summary>
    public Span<byte> GetSpace(long slot) =>
        ReusedBuffer.Reserve(ref memory, (int)BufferBytes).AsSpan(InMemory ? (int)slot * slotBytes : 0, slotBytes);

    public void Store(long slot)
    {
        if (!InMemory)
            file.Write(slot * slotBytes, memory);
    }

    /// <summary>Part of a slot, valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(long slot, int offset, int length)
    {
        Span<byte> bytes = GetSpace(slot).Slice(offset, length);
        if (!InMemory)
            file.Read(slot * slotBytes + offset, bytes);
        return bytes;
    }

    public void Dispose() => file.Dispose();
}

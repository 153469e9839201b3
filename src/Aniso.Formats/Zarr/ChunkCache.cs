using Aniso.Formats.Common;
using Microsoft.Win32.SafeHandles;

namespace Aniso.Formats.Zarr;

/// <summary>Numbered slots for decoded chunks: in memory, or in a temporary file where they would take too much of it.</summary>
internal sealed class ChunkCache(long slots, int slotBytes) : IDisposable
{
    public const int MemoryBytes = 32 << 20;

    private readonly long totalBytes = slots * slotBytes;
    private byte[] memory = [];
    private SafeFileHandle? file;

    public long BufferBytes => InMemory ? totalBytes : slotBytes;

    private bool InMemory => totalBytes <= MemoryBytes;

    /// <summary>Where to put a slot's content before <see cref="Store"/>.</summary>
    public Span<byte> GetSpace(long slot) =>
        CodecChain.Reserve(ref memory, (int)BufferBytes).AsSpan(InMemory ? (int)slot * slotBytes : 0, slotBytes);

    public void Store(long slot)
    {
        if (InMemory)
            return;
        try
        {
            RandomAccess.Write(file ??= TemporaryFile.Create(), memory, slot * slotBytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"One layer of this array's chunks needs {(totalBytes >> 20) + 1} MB in {TemporaryFile.Folder}, " +
                "which is full or may not be written. " +
                $"Set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to a folder with room.", error);
        }
    }

    /// <summary>Part of a slot, valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(long slot, int offset, int length)
    {
        Span<byte> bytes = GetSpace(slot).Slice(offset, length);
        if (file is not null && RandomAccess.Read(file, bytes, slot * slotBytes + offset) != length)
            throw new IOException($"A temporary file in {TemporaryFile.Folder} could not be read back.");
        return bytes;
    }

    public void Dispose() => file?.Dispose();
}

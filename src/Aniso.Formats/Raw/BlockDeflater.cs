using System.Buffers.Binary;
using System.IO.Compression;
using Aniso.Formats.Common;

namespace Aniso.Formats.Raw;

/// <summary>
/// Writes one gzip or zlib stream from blocks that are deflated side by side. The blocks have a fixed size and each ends on a byte
/// boundary, so the bytes are the same for any number of threads.
/// </summary>
internal sealed class BlockDeflater : IDisposable
{
    private const int BlockBytes = 1 << 18;

    // Level 1 of zlib-ng uses fixed Huffman codes, which make noisy samples larger than they were.
    private const int Level = 2;

    private readonly Stream output;
    private readonly bool gzip;
    private readonly int threads;
    private readonly Queue<Task<Block>> running = new();
    private Block filling = new();
    private uint checksum;
    private long length;

    public BlockDeflater(Stream output, DataEncoding encoding, int threads)
    {
        (this.output, gzip, this.threads) = (output, encoding == DataEncoding.Gzip, threads);
        checksum = gzip ? 0u : 1u;
        output.Write(Header);
    }

    private ReadOnlySpan<byte> Header => gzip ? [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF] : [0x78, 0x5E];

    /// <summary>For each block at work: its input, its output, and zlib's state, which is smaller than two blocks.</summary>
    public static long GetBufferBytes(long dataBytes, int threads) => (Math.Min(threads, dataBytes / BlockBytes) + 1) * 5 * BlockBytes;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = Math.Min(bytes.Length, BlockBytes - filling.Length);
            bytes[..count].CopyTo(filling.Input.AsSpan(filling.Length));
            bytes = bytes[count..];
            filling.Length += count;
            if (filling.Length < BlockBytes)
                continue;
            Block full = filling;
            if (threads == 1)
            {
                Append(Compress(full));
                continue;
            }

            filling = running.Count == threads ? Append(running.Dequeue().GetAwaiter().GetResult()) : new Block();
            running.Enqueue(Task.Run(() => Compress(full)));
        }
    }

    public void Finish()
    {
        while (running.Count > 0)
            Append(running.Dequeue().GetAwaiter().GetResult());
        if (filling.Length > 0)
            Append(Compress(filling));

        // An empty last block, then the trailer.
        Span<byte> end = [3, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        if (gzip)
            BinaryPrimitives.WriteUInt64LittleEndian(end[2..], (ulong)length << 32 | checksum);
        else
            BinaryPrimitives.WriteUInt32BigEndian(end[2..], checksum);
        output.Write(gzip ? end : end[..6]);
    }

    /// <summary>Abandons the blocks still at work, which touch only their own memory.</summary>
    public void Dispose() => running.Clear();

    // Each block is made a whole stream, because its trailer is the only way to get at zlib's vectorised checksums.
    private Block Compress(Block block)
    {
        var options = new ZLibCompressionOptions { CompressionLevel = Level };
        var memory = new MemoryStream(block.Output);
        using (Stream stream = gzip ? new GZipStream(memory, options, leaveOpen: true) : new ZLibStream(memory, options, leaveOpen: true))
        {
            stream.Write(block.Input, 0, block.Length);
            stream.Flush();
            block.End = (int)memory.Position;
        }

        ReadOnlySpan<byte> whole = block.Output.AsSpan(0, (int)memory.Position);
        block.Checksum = gzip ? BinaryPrimitives.ReadUInt32LittleEndian(whole[^8..]) : BinaryPrimitives.ReadUInt32BigEndian(whole[^4..]);
        return block;
    }

    private Block Append(Block block)
    {
        output.Write(block.Output.AsSpan(Header.Length..block.End));
        checksum = gzip
            ? Deflate.JoinCrc(checksum, block.Checksum, block.Length)
            : Deflate.JoinAdler(checksum, block.Checksum, block.Length);
        length += block.Length;
        block.Length = 0;
        return block;
    }

    private sealed class Block
    {
        public byte[] Input { get; } = GC.AllocateUninitializedArray<byte>(BlockBytes);

        public byte[] Output { get; } = GC.AllocateUninitializedArray<byte>(BlockBytes + BlockBytes / 4);

        public int Length { get; set; }

        public int End { get; set; }

        public uint Checksum { get; set; }
    }
}

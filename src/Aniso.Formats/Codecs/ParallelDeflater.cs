using System.Buffers.Binary;
using System.IO.Compression;

namespace Aniso.Formats.Codecs;

/// <summary>
/// Writes one gzip or zlib stream from pieces that are deflated side by side. The pieces have a fixed size and each ends on a byte
/// boundary, so the bytes are the same for any number of threads.
/// </summary>
internal sealed class ParallelDeflater : IDisposable
{
    private const int PieceBytes = 1 << 18;

    // Level 1 of zlib-ng uses fixed Huffman codes, which make noisy samples larger than they were.
    private const int Level = 2;

    private readonly Stream output;
    private readonly bool gzip;
    private readonly int threads;
    private readonly Queue<Task<Piece>> running = new();
    private Piece filling = new();
    private uint checksum;
    private long length;

    public ParallelDeflater(Stream output, DataEncoding encoding, int threads)
    {
        (this.output, gzip, this.threads) = (output, encoding == DataEncoding.Gzip, threads);
        checksum = gzip ? 0u : 1u;
        output.Write(Header);
    }

    private ReadOnlySpan<byte> Header => gzip ? [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF] : [0x78, 0x5E];

    /// <summary>For each piece at work: its input, its output, and zlib's state, which is smaller than two pieces.</summary>
    public static long GetBufferBytes(long dataBytes, int threads) => (Math.Min(threads, dataBytes / PieceBytes) + 1) * 5 * PieceBytes;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = Math.Min(bytes.Length, PieceBytes - filling.Length);
            bytes[..count].CopyTo(filling.Input.AsSpan(filling.Length));
            bytes = bytes[count..];
            filling.Length += count;
            if (filling.Length < PieceBytes)
                continue;
            Piece full = filling;
            if (threads == 1)
            {
                Append(Compress(full));
                continue;
            }

            filling = running.Count == threads ? Append(running.Dequeue().GetAwaiter().GetResult()) : new Piece();
            running.Enqueue(Task.Run(() => Compress(full)));
        }
    }

    public void Finish()
    {
        while (running.Count > 0)
            Append(running.Dequeue().GetAwaiter().GetResult());
        if (filling.Length > 0)
            Append(Compress(filling));

        // The stream ends with an empty final deflate block and the trailer.
        Span<byte> end = [3, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        if (gzip)
            BinaryPrimitives.WriteUInt64LittleEndian(end[2..], (ulong)length << 32 | checksum);
        else
            BinaryPrimitives.WriteUInt32BigEndian(end[2..], checksum);
        output.Write(gzip ? end : end[..6]);
    }

    /// <summary>Abandons the pieces still at work, which touch only their own memory.</summary>
    public void Dispose() => running.Clear();

    // Each piece is made a whole stream, because its trailer is the only way to get at zlib's vectorised checksums.
    private Piece Compress(Piece piece)
    {
        var options = new ZLibCompressionOptions { CompressionLevel = Level };
        var memory = new MemoryStream(piece.Output);
        using (Stream stream = gzip ? new GZipStream(memory, options, leaveOpen: true) : new ZLibStream(memory, options, leaveOpen: true))
        {
            stream.Write(piece.Input, 0, piece.Length);
            stream.Flush();
            piece.End = (int)memory.Position;
        }

        ReadOnlySpan<byte> whole = piece.Output.AsSpan(0, (int)memory.Position);
        piece.Checksum = gzip ? BinaryPrimitives.ReadUInt32LittleEndian(whole[^8..]) : BinaryPrimitives.ReadUInt32BigEndian(whole[^4..]);
        return piece;
    }

    private Piece Append(Piece piece)
    {
        output.Write(piece.Output.AsSpan(Header.Length..piece.End));
        checksum = gzip
            ? Deflate.JoinCrc(checksum, piece.Checksum, piece.Length)
            : Deflate.JoinAdler(checksum, piece.Checksum, piece.Length);
        length += piece.Length;
        piece.Length = 0;
        return piece;
    }

    private sealed class Piece
    {
        public byte[] Input { get; } = GC.AllocateUninitializedArray<byte>(PieceBytes);

        public byte[] Output { get; } = GC.AllocateUninitializedArray<byte>(PieceBytes + PieceBytes / 4);

        public int Length { get; set; }

        public int End { get; set; }

        public uint Checksum { get; set; }
    }
}

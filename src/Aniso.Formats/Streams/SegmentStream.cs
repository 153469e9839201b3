namespace Aniso.Formats.Streams;

/// <summary>A run of bytes in a file, such as a compressed strip, buffered for decoders that take one byte at a time.</summary>
/// <param name="read">Fills a buffer from an offset in the file.</param>
/// <param name="offset">Where the run starts.</param>
/// <param name="length">The bytes in the run.</param>
/// <param name="reverseBits">Whether each byte is stored with its bits in reverse order.</param>
internal sealed class SegmentStream(Action<long, Span<byte>> read, long offset, long length, bool reverseBits) : ForwardStream
{
    public const int BufferBytes = 1 << 14;

    private long position = offset, left = length;
    private byte[] pending = [];
    private int at, end;

    public override int Read(Span<byte> buffer)
    {
        if (at == end)
            return Fetch(buffer);
        int count = Math.Min(buffer.Length, end - at);
        pending.AsSpan(at, count).CopyTo(buffer);
        at += count;
        return count;
    }

    public override int ReadByte() => at < end || Refill() ? pending[at++] : -1;

    private bool Refill()
    {
        if (pending.Length == 0)
            pending = new byte[Math.Min(left, BufferBytes)];
        (at, end) = (0, Fetch(pending));
        return end > 0;
    }

    private int Fetch(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, left)];
        read(position, buffer);
        (position, left) = (position + buffer.Length, left - buffer.Length);
        for (int i = 0; reverseBits && i < buffer.Length; i++)
        {
            int bits = (buffer[i] & 0x55) << 1 | (buffer[i] >> 1 & 0x55);
            buffer[i] = byte.RotateLeft((byte)((bits & 0x33) << 2 | (bits >> 2 & 0x33)), 4);
        }

        return buffer.Length;
    }
}

using Aniso.Formats.Common;

namespace Aniso.Formats.Tiff;

/// <summary>The stored bytes of a strip or tile.</summary>
internal sealed class SegmentStream(TiffFile file, long offset, long length, bool reverseBits) : ForwardStream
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
        file.Read(position, buffer);
        (position, left) = (position + buffer.Length, left - buffer.Length);
        for (int i = 0; reverseBits && i < buffer.Length; i++)
        {
            int bits = (buffer[i] & 0x55) << 1 | (buffer[i] >> 1 & 0x55);
            buffer[i] = byte.RotateLeft((byte)((bits & 0x33) << 2 | (bits >> 2 & 0x33)), 4);
        }

        return buffer.Length;
    }
}

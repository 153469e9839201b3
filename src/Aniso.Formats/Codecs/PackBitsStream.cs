using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>Expands PackBits: a count byte, then either that many bytes or one byte to repeat.</summary>
internal sealed class PackBitsStream(SegmentStream source) : ForwardStream
{
    private int literal, repeats, repeated;

    public override int Read(Span<byte> buffer)
    {
        while (literal == 0 && repeats == 0)
        {
            int header = source.ReadByte();
            if (header < 0 || (header > 128 && (repeated = source.ReadByte()) < 0))
                return 0;
            (literal, repeats) = (header < 128 ? header + 1 : 0, header > 128 ? 257 - header : 0);
        }

        buffer = buffer[..Math.Min(buffer.Length, literal + repeats)];
        if (repeats > 0)
        {
            buffer.Fill((byte)repeated);
            repeats -= buffer.Length;
            return buffer.Length;
        }

        int count = source.Read(buffer);
        literal -= count;
        return count;
    }
}

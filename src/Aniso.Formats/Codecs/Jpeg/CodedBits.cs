using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>The bits of one restart interval, most significant first. Past the end come zeros, which <see cref="Check"/> notices.</summary>
/// <param name="coded">The data.</param>
/// <param name="stuffedBits">The zeros that follow each 0xFF: 8 in JPEG, 1 in JPEG-LS.</param>
internal ref struct CodedBits(ReadOnlySpan<byte> coded, int stuffedBits)
{
    private readonly ReadOnlySpan<byte> coded = coded;
    private ulong buffer;
    private int count, at, stuffed;

    /// <summary>The next bits from the top down, of which at least 32 are valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Peek()
    {
        if (count < 32)
            Fill();
        return buffer;
    }

    /// <summary>Passes over up to 32 bits after a <see cref="Peek"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Skip(int bits) => (buffer, count) = (buffer << bits, count - bits);

    /// <summary>Reads from 0 to 31 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(int bits)
    {
        int value = (int)(Peek() >> 1 >> (63 - bits));
        Skip(bits);
        return value;
    }

    public readonly void Check()
    {
        if (count < 0)
            throw Damage.EndsEarly();
    }

    /// <summary>These codings have no checksum, but damage mostly leaves data over or missing. Writers pad with zeros or ones.</summary>
    public readonly void CheckEnd()
    {
        Check();
        ReadOnlySpan<byte> rest = coded[Math.Min(coded.Length, at - count / 8 + 1)..];
        if (rest.ContainsAnyExcept((byte)0, (byte)0xFF, (byte)0x7F))
            throw Damage.LeavesData();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill()
    {
        for (; count <= 56 && at < coded.Length; at++)
        {
            count += 8 - stuffed;
            if (stuffed < 8)
                buffer |= (ulong)coded[at] << (64 - count);
            stuffed = coded[at] == 0xFF ? stuffedBits : 0;
        }
    }
}

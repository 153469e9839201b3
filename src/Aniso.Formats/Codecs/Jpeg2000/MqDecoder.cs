using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>
/// JPEG 2000's adaptive binary arithmetic decoder (ITU-T T.800, annex C), and the raw bits that may stand in for it (D.6).
/// </summary>
internal struct MqDecoder
{
    // For each state, twice its index plus the likelier symbol: Qe in the upper half, then the next state after either symbol.
    private static readonly uint[] Transitions = [.. Enumerable.Range(0, 2 * Qe.Length).Select(state =>
    {
        (int index, int likelier) = Math.DivRem(state, 2);
        int switched = index is 0 or 6 or 14 ? 1 - likelier : likelier;
        return (uint)(Qe[index] << 16 | (2 * AfterLikelier[index] + likelier) << 8 | 2 * AfterOther[index] + switched);
    })];

    private readonly byte[] bytes;
    private uint a, c;
    private int at, count;

    /// <param name="bytes">A segment, followed by two bytes of 0xFF, at which the decoder stays.</param>
    /// <param name="isRaw">Whether it is to give raw bits.</param>
    public MqDecoder(byte[] bytes, bool isRaw)
    {
        this.bytes = bytes;
        if (isRaw)
            return;
        c = (uint)bytes[0] << 16;
        TakeByte();
        (a, c, count) = (0x8000, c << 7, count - 7);
    }

    // Table C.2.
    private static ReadOnlySpan<ushort> Qe =>
    [
        0x5601, 0x3401, 0x1801, 0x0AC1, 0x0521, 0x0221, 0x5601, 0x5401, 0x4801, 0x3801, 0x3001, 0x2401, 0x1C01, 0x1601, 0x5601, 0x5401,
        0x5101, 0x4801, 0x3801, 0x3401, 0x3001, 0x2801, 0x2401, 0x2201, 0x1C01, 0x1801, 0x1601, 0x1401, 0x1201, 0x1101, 0x0AC1, 0x09C1,
        0x08A1, 0x0521, 0x0441, 0x02A1, 0x0221, 0x0141, 0x0111, 0x0085, 0x0049, 0x0025, 0x0015, 0x0009, 0x0005, 0x0001, 0x5601,
    ];

    private static ReadOnlySpan<byte> AfterLikelier =>
    [
        1, 2, 3, 4, 5, 38, 7, 8, 9, 10, 11, 12, 13, 29, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32,
        33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 45, 46,
    ];

    private static ReadOnlySpan<byte> AfterOther =>
    [
        1, 6, 9, 12, 29, 33, 6, 14, 14, 14, 17, 18, 20, 21, 14, 14, 15, 16, 17, 18, 19, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29,
        30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 46,
    ];

    /// <param name="state">A context's state, as twice its index plus its likelier symbol.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(ref byte state)
    {
        uint entry = Transitions[state], qe = entry >> 16;
        int likelier = state & 1;
        a -= qe;
        bool isLikelier;
        if (c >> 16 < qe)
        {
            (isLikelier, a) = (a < qe, qe);
        }
        else
        {
            c -= qe << 16;
            if (a >= 0x8000)
                return likelier;
            isLikelier = a >= qe;
        }

        state = (byte)(entry >> (isLikelier ? 8 : 0));
        do
        {
            if (count == 0)
                TakeByte();
            (a, c, count) = (a << 1, c << 1, count - 1);
        }
        while (a < 0x8000);
        return likelier ^ (isLikelier ? 0 : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadRaw()
    {
        if (count == 0)
            (count, c) = c != 0xFF ? (8, bytes[at++]) : bytes[at] <= 0x8F ? (7, bytes[at++]) : (8, c);
        return (int)(c >> --count) & 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeByte()
    {
        if (bytes[at] != 0xFF)
            (c, count) = (c + ((uint)bytes[++at] << 8), 8);
        else if (bytes[at + 1] <= 0x8F)
            (c, count) = (c + ((uint)bytes[++at] << 9), 7);
        else
            (c, count) = (c + 0xFF00, 8);
    }
}

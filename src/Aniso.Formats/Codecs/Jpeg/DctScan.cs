using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Aniso.Formats.Codecs;

/// <summary>A sequential scan of 8 × 8 blocks (ITU-T T.81, F.2).</summary>
internal static class DctScan
{
    // The places of the coefficients in the order of coding: along the antidiagonals, down the odd ones and up the even.
    private static readonly int[] ZigZag =
        [.. Enumerable.Range(0, 64).OrderBy(i => i / 8 + i % 8).ThenBy(i => (i / 8 + i % 8) % 2 == 1 ? i / 8 : i % 8)];

    // At 8u + x: C(u)/2 · cos((2x + 1)uπ/16), from A.3.3.
    private static readonly float[] Basis =
        [.. Enumerable.Range(0, 64).Select(i => (float)(Math.Cos((2 * (i % 8) + 1) * (i / 8) * Math.PI / 16) / Math.Sqrt(i < 8 ? 8 : 4)))];

    /// <summary>Reads a segment of quantisation tables, which stay in the order of coding.</summary>
    public static void ReadSteps(ReadOnlySpan<byte> data, float[]?[] tables)
    {
        while (!data.IsEmpty)
        {
            int size = 1 + (data[0] >> 4);
            if ((data[0] & ~0x13) != 0 || data.Length < 1 + 64 * size)
                throw Damage.Malformed("quantisation table");
            float[] steps = tables[data[0] & 3] = new float[64];
            for (int k = 0; k < 64; k++)
                steps[k] = size == 1 ? data[1 + k] : BinaryPrimitives.ReadUInt16BigEndian(data[(1 + 2 * k)..]);
            data = data[(1 + 64 * size)..];
        }
    }

    public static void Decode(
        JpegStream stream, JpegFrame frame, JpegScan scan, HuffmanTable?[] codes, float[]?[] steps, Span<ushort> samples)
    {
        Part[] parts = Array.ConvertAll(scan.Parts, part => new Part(
            part.Component,
            HuffmanPicture.Select<HuffmanTable>(codes, part.Tables >> 4),
            HuffmanPicture.Select<HuffmanTable>(codes.AsSpan(4), part.Tables & 15),
            HuffmanPicture.Select<float[]>(steps, frame.GetQuantisationTable(part.Component))));
        int across = (frame.Width + 7) / 8, units = across * ((frame.Height + 7) / 8);
        int interval = stream.RestartInterval > 0 ? Math.Min(stream.RestartInterval, units) : units;
        Span<float> block = stackalloc float[64];
        Span<int> dc = stackalloc int[parts.Length];
        for (int first = 0; first < units; first += interval)
        {
            var bits = new CodedBits(stream.TakeInterval(first / interval), stuffedBits: 8);
            dc.Clear();
            for (int unit = first; unit < Math.Min(first + interval, units); unit++)
            {
                for (int i = 0; i < parts.Length; i++)
                {
                    ReadBlock(ref bits, parts[i], ref dc[i], block);
                    Invert(block, frame, unit % across * 8, unit / across * 8, samples[parts[i].Component..]);
                }

                bits.Check();
            }

            bits.CheckEnd();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadBlock(ref CodedBits bits, Part part, ref int dc, scoped Span<float> block)
    {
        block.Clear();
        dc += part.Dc.ReadDifference(ref bits);
        block[0] = dc * part.Steps[0];
        for (int k = 1; k < 64; k++)
        {
            (int zeros, int size) = Math.DivRem(part.Ac.ReadSymbol(ref bits), 16);
            if (size == 0 && zeros != 15)
                return;
            k += zeros;
            if (k > 63)
                throw Damage.InvalidCode();
            block[ZigZag[k]] = HuffmanTable.ReadSigned(ref bits, size) * part.Steps[k];
        }
    }

    /// <summary>The inverse transform, along the rows and then down the columns, and the level shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(ReadOnlySpan<float> block, JpegFrame frame, int left, int top, Span<ushort> samples)
    {
        Span<Vector256<float>> rows = stackalloc Vector256<float>[8];
        for (int v = 0; v < 8; v++)
        {
            rows[v] = Vector256<float>.Zero;
            for (int u = 0; u < 8; u++)
                rows[v] += block[8 * v + u] * Vector256.Create(Basis, 8 * u);
        }

        float half = 1 << (frame.Precision - 1);
        for (int y = 0; y < Math.Min(8, frame.Height - top); y++)
        {
            Vector256<float> row = Vector256.Create(half + 0.5f);
            for (int v = 0; v < 8; v++)
                row += Basis[8 * v + y] * rows[v];
            for (int x = 0; x < Math.Min(8, frame.Width - left); x++)
                samples[((top + y) * frame.Width + left + x) * frame.Components] = (ushort)Math.Clamp(row[x], 0, 2 * half - 1);
        }
    }

    private sealed record Part(int Component, HuffmanTable Dc, HuffmanTable Ac, float[] Steps);
}

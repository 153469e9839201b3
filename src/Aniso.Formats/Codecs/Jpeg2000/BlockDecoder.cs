using System.Runtime.CompilerServices;
using Aniso.Formats.Samples;
using static Aniso.Formats.Codecs.BlockContexts;

namespace Aniso.Formats.Codecs;

/// <summary>
/// Decodes code-blocks of JPEG 2000 (ITU-T T.800, annex D): three passes for each bit plane, through stripes of four rows, column by
/// column.
/// </summary>
internal sealed class BlockDecoder
{
    // Blocks are stored with a margin of one, which takes the most room around 1024 × 4.
    private const int Room = 1026 * 6;

    // Magnitudes count half steps, and lie in the middle of the interval that the planes so far leave open.
    private readonly int[] values = new int[Room];
    private readonly ushort[] flags = new ushort[Room];
    private readonly byte[] states = new byte[Count];
    private byte[] segment = [], significance = [];
    private int width, height, stride;
    private bool isCausal;

    public void Decode(CodeBlock block)
    {
        BlockStyle style = block.Band.Resolution.Style.Blocks;
        (width, height, stride) = (block.Area.Width, block.Area.Height, block.Area.Width + 2);
        (significance, isCausal) = (Significance[block.Band.HighX + 2 * block.Band.HighY], (style & BlockStyle.VerticallyCausal) != 0);
        Array.Clear(values, 0, stride * (height + 2));
        Array.Clear(flags, 0, stride * (height + 2));
        MqDecoder coder = default;
        for (int pass = 0, end = 0; pass < block.Passes; pass++)
        {
            // The first plane has only a cleanup pass.
            int bit = 1 << (block.Planes - 1 - (pass + 2) / 3);
            bool isRaw = (style & BlockStyle.Bypass) != 0 && pass >= CodeBlock.FirstRawPass && pass % 3 != 0;
            if (pass == end)
                coder = new MqDecoder(Gather(block, end = block.GetSegmentEnd(pass)), isRaw);
            if (pass == 0 || (style & BlockStyle.ResetsContexts) != 0)
                Reset(states);
            coder = (pass % 3) switch { 1 => Propagate(coder, bit, isRaw), 2 => Refine(coder, bit, isRaw), _ => CleanUp(coder, bit) };
            for (int i = 0; i < 4 && pass % 3 == 0 && (style & BlockStyle.SegmentationSymbols) != 0; i++)
            {
                if (coder.Read(ref states[Uniform]) == i % 2)
                    throw Damage.InvalidCode();
            }
        }

        Store(block);
    }

    private byte[] Gather(CodeBlock block, int end)
    {
        Span<byte> rest = SampleCopy.Take(ref segment, block.Pieces.Sum(piece => piece.End == end ? piece.Bytes.Length : 0) + 2);
        foreach ((_, ReadOnlyMemory<byte> bytes) in block.Pieces.Where(piece => piece.End == end))
        {
            bytes.Span.CopyTo(rest);
            rest = rest[bytes.Length..];
        }

        rest.Fill(0xFF);
        return segment;
    }

    // The passes take and return the coder by value, so that it stays in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MqDecoder Propagate(MqDecoder start, int bit, bool isRaw)
    {
        (MqDecoder coder, ushort[] all, int step) = (start, flags, stride);
        for (int top = 0; top < height; top += 4)
        {
            for (int first = (top + 1) * step + 1, last = first + width, reach = Math.Min(4, height - top) * step; first < last; first++)
            {
                for (int i = first; i < first + reach; i += step)
                {
                    int own = all[i];
                    if ((own & Significant) != 0 || (own & Neighbours) == 0)
                        continue;
                    all[i] = (ushort)(own | Visited);
                    if ((isRaw ? coder.ReadRaw() : coder.Read(ref states[significance[own & Neighbours]])) == 1)
                        SetSignificant(i, isRaw ? coder.ReadRaw() : ReadSign(ref coder, own), bit, i == first);
                }
            }
        }

        return coder;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MqDecoder Refine(MqDecoder start, int bit, bool isRaw)
    {
        (MqDecoder coder, ushort[] all, int step) = (start, flags, stride);
        for (int top = 0; top < height; top += 4)
        {
            for (int first = (top + 1) * step + 1, last = first + width, reach = Math.Min(4, height - top) * step; first < last; first++)
            {
                for (int i = first; i < first + reach; i += step)
                {
                    int own = all[i];
                    if ((own & (Significant | Visited)) != Significant)
                        continue;
                    int context = (own & Refined) != 0 ? LaterRefinement : FirstRefinement + ((own & Neighbours) != 0 ? 1 : 0);
                    int change = (2 * (isRaw ? coder.ReadRaw() : coder.Read(ref states[context])) - 1) * bit;
                    values[i] += change * (values[i] >> 31 | 1);
                    all[i] = (ushort)(own | Refined);
                }
            }
        }

        return coder;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MqDecoder CleanUp(MqDecoder start, int bit)
    {
        (MqDecoder coder, ushort[] all, int step) = (start, flags, stride);
        for (int top = 0; top < height; top += 4)
        {
            for (int first = (top + 1) * step + 1, last = first + width, reach = Math.Min(4, height - top) * step; first < last; first++)
            {
                // A whole column with nothing significant around it is coded as one run.
                int i = first, known = -1;
                if (reach == 4 * step && (all[i] | all[i + step] | all[i + 2 * step] | all[i + 3 * step]) == 0)
                {
                    if (coder.Read(ref states[Run]) == 0)
                        continue;
                    known = i += (2 * coder.Read(ref states[Uniform]) + coder.Read(ref states[Uniform])) * step;
                }

                for (; i < first + reach; i += step)
                {
                    int own = all[i];
                    if ((own & (Significant | Visited)) != 0)
                        all[i] = (ushort)(own & ~Visited);
                    else if (i == known || coder.Read(ref states[significance[own & Neighbours]]) == 1)
                        SetSignificant(i, ReadSign(ref coder, own), bit, i == first);
                }
            }
        }

        return coder;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadSign(ref MqDecoder coder, int own)
    {
        int entry = Sign[own >> 4 & 255];
        return coder.Read(ref states[entry >> 1]) ^ entry & 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetSignificant(int i, int negative, int bit, bool startsStripe)
    {
        (ushort[] all, int step, int sign) = (flags, stride, 1 | negative << NegativeShift);
        values[i] = (3 - 6 * negative) * bit;
        all[i] |= Significant;
        all[i - 1] |= (ushort)(East * sign);
        all[i + 1] |= (ushort)(West * sign);
        all[i + step] |= (ushort)(North * sign);
        all[i + step - 1] |= NorthEast;
        all[i + step + 1] |= NorthWest;
        if (startsStripe && isCausal)
            return;
        all[i - step] |= (ushort)(South * sign);
        all[i - step - 1] |= SouthEast;
        all[i - step + 1] |= SouthWest;
    }

    /// <summary>
    /// Lowers a region of interest again (H.1), applies the step (E.1), and interleaves the band with the others (F.3.3).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(CodeBlock block)
    {
        (Band band, Resolution resolution) = (block.Band, block.Band.Resolution);
        (int gap, int shift, bool isReversible) = (resolution.Index == 0 ? 1 : 2, resolution.RegionShift, resolution.Style.IsReversible);
        int left = (int)(gap * block.Area.X0 + band.HighX - resolution.Area.X0);
        int top = (int)(gap * block.Area.Y0 + band.HighY - resolution.Area.Y0);
        float halfStep = (float)(band.Step / 2);
        for (int y = 0; y < height; y++)
        {
            Span<int> row = resolution.Samples.AsSpan((top + gap * y) * resolution.Area.Width + left);
            for (int x = 0; x < width; x++)
            {
                int value = values[(y + 1) * stride + x + 1];
                if (shift > 0 && Math.Abs(value) >> shift > 1)
                    value /= 1 << shift;
                row[gap * x] = isReversible ? value / 2 : BitConverter.SingleToInt32Bits(value * halfStep);
            }
        }
    }
}

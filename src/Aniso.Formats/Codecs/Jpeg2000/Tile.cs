using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Aniso.Formats.Codecs;

/// <summary>One tile of JPEG 2000 on its way: packets, code-blocks, wavelet, components, samples.</summary>
internal sealed class Tile(TileStyle style)
{
    public TileStyle Style => style;

    public List<ReadOnlyMemory<byte>> Parts { get; } = [];

    /// <summary>The headers of its packets, where those are kept apart.</summary>
    public List<ReadOnlyMemory<byte>> Headers { get; } = [];

    /// <summary>Writes the tile into a picture's samples, which start at its own first pixel.</summary>
    public void Decode(CodedPicture picture, Area area, (int X, int Y)[] sampling, int threads, Span<ushort> samples)
    {
        Resolution[][] pyramids = [.. sampling.Select((step, c) => CreatePyramid(c, area.Thinned(step.X, step.Y), picture.Precision))];
        CodeBlock[] blocks = ReadPackets(pyramids, area, sampling);
        foreach (Resolution resolution in pyramids.SelectMany(pyramid => pyramid))
            resolution.Samples = new int[resolution.Area.Width * resolution.Area.Height];
        DecodeBlocks(blocks, threads);
        foreach (Resolution[] pyramid in pyramids)
        {
            for (int r = 1; r < pyramid.Length; r++)
                pyramid[r].Synthesise(pyramid[r - 1]);
        }

        Resolution[] planes = Array.ConvertAll(pyramids, pyramid => pyramid[^1]);
        if (style.MixesComponents && planes is [Resolution first, Resolution second, Resolution third, ..])
            Unmix(first, second, third);
        for (int c = 0; c < planes.Length; c++)
            Store(planes[c], area, sampling[c], picture, samples[c..]);
    }

    private static void DecodeBlocks(CodeBlock[] blocks, int threads)
    {
        int next = -1;
        try
        {
            Parallel.For(0, Math.Min(threads, blocks.Length), _ =>
            {
                var decoder = new BlockDecoder();
                for (int i; (i = Interlocked.Increment(ref next)) < blocks.Length;)
                    decoder.Decode(blocks[i]);
            });
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    /// <summary>The inverse of the reversible or the irreversible component transform (ITU-T T.800, G.2 and G.3).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unmix(Resolution first, Resolution second, Resolution third)
    {
        bool isReversible = first.Style.IsReversible;
        if (Array.Exists([second, third], other => other.Area != first.Area || other.Style.IsReversible != isReversible))
            throw TileStyle.Malformed();
        (int[] a, int[] b, int[] c) = (first.Samples, second.Samples, third.Samples);
        for (int i = 0; isReversible && i < a.Length; i++)
        {
            int green = a[i] - ((b[i] + c[i]) >> 2);
            (a[i], b[i], c[i]) = (c[i] + green, green, b[i] + green);
        }

        Span<float> y = MemoryMarshal.Cast<int, float>(a.AsSpan()), cb = MemoryMarshal.Cast<int, float>(b.AsSpan());
        Span<float> cr = MemoryMarshal.Cast<int, float>(c.AsSpan());
        for (int i = 0; !isReversible && i < a.Length; i++)
            (y[i], cb[i], cr[i]) = (y[i] + 1.402f * cr[i], y[i] - 0.34413f * cb[i] - 0.71414f * cr[i], y[i] + 1.772f * cb[i]);
    }

    /// <summary>Rounds, clips and undoes the level shift (G.1). A subsampled component's samples are repeated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Store(Resolution plane, Area tile, (int X, int Y) step, CodedPicture picture, Span<ushort> samples)
    {
        Area own = plane.Area.IsEmpty ? throw Damage.Malformed("frame header") : plane.Area;
        (int half, int components, bool isReversible) = (1 << (picture.Precision - 1), picture.Components, plane.Style.IsReversible);
        int shift = picture.IsSigned ? 0 : half;
        int[] columns = [.. Enumerable.Range(0, tile.Width).Select(x => (int)Math.Max((tile.X0 + x) / step.X - own.X0, 0))];
        for (int y = 0; y < tile.Height; y++)
        {
            ReadOnlySpan<int> from = plane.Samples.AsSpan((int)Math.Max((tile.Y0 + y) / step.Y - own.Y0, 0) * own.Width);
            Span<ushort> to = samples[(y * picture.Width * components)..];
            for (int x = 0; x < columns.Length; x++)
            {
                int value = isReversible ? from[columns[x]] : (int)MathF.Round(BitConverter.Int32BitsToSingle(from[columns[x]]));
                to[x * components] = (ushort)(Math.Min(Math.Max(value, -half), half - 1) + shift);
            }
        }
    }

    private Resolution[] CreatePyramid(int c, Area area, int precision) =>
    [
        .. Enumerable.Range(0, style.GetCoding(c).Levels + 1)
            .Select(r => new Resolution(area, r, precision, style.GetCoding(c), style.GetQuantisation(c), style.RegionShifts[c])),
    ];

    private CodeBlock[] ReadPackets(Resolution[][] pyramids, Area area, (int X, int Y)[] sampling)
    {
        PacketBytes body = new(Parts), header = Headers.Count > 0 ? new(Headers) : body;
        List<Precinct> precincts = [];
        foreach ((int c, Resolution resolution) in pyramids.SelectMany((pyramid, c) => pyramid.Select(resolution => (c, resolution))))
        {
            // Every packet takes at least a byte.
            Area cells = resolution.Precincts;
            if (precincts.Count + (long)cells.Width * cells.Height > header.Remaining)
                throw Damage.EndsEarly();
            (int sizeX, int sizeY) = resolution.Style.GetPrecinctSize(resolution.Index);
            int halvings = resolution.Style.Levels - resolution.Index;
            for (long y = cells.Y0; y < cells.Y1; y++)
            {
                long top = Math.Max(area.Y0, y * sampling[c].Y << (sizeY + halvings));
                for (long x = cells.X0; x < cells.X1; x++)
                    precincts.Add(new Precinct(c, resolution, (x, y), (top, Math.Max(area.X0, x * sampling[c].X << (sizeX + halvings)))));
            }
        }

        foreach (Precinct precinct in style.Progressions.SelectMany(progression => progression.GetPackets(precincts, style.Layers)))
            precinct.ReadPacket(header, body);

        // A damaged packet header mostly leaves data over or missing. The end marker and padding may follow the last tile.
        if (body.Take(body.Remaining).Span.ContainsAnyExcept((byte)0, (byte)0xFF, (byte)0xD9))
            throw Damage.LeavesData();
        return [.. precincts.SelectMany(precinct => precinct.Blocks)];
    }
}

using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Tiff;

/// <summary>The private tag of a Zeiss LSM file, which gives its axes, voxel size and channels. A page holds all channels.</summary>
internal sealed class LsmHeader(TiffDirectory first, Action<string> warn)
{
    // Byte offsets in the tag. Lengths are in metres and times in seconds.
    private const int StructureSize = 4, SizeY = 12, SizeZ = 16, SizeT = 24, VoxelX = 40, VoxelY = 48, VoxelZ = 56, ScanType = 88;
    private const int ChannelColours = 108, TimeInterval = 112, Positions = 264, Tiles = 268;

    private readonly TiffFile file = first.File;
    private readonly byte[] block = first.Find(Tag.ZeissLsm)!.Data;

    /// <summary>Null, after a warning, where the header does not fit the pages.</summary>
    public TiffStack? Arrange(PageShape shape, List<long> pages, string? series)
    {
        // The rows of a line scan run along z or through time.
        (int depth, int times) = (Count(SizeZ), Count(SizeT));
        bool isLine = Count(SizeY) == 1 && shape.Height > 1, rowsAreZ = isLine && depth == shape.Height;
        (depth, times) = (rowsAreZ ? 1 : depth, isLine && !rowsAreZ ? 1 : times);
        double images = (double)Count(Positions) * Count(Tiles), promised = images * depth * times;
        if (promised > pages.Count && images == 1 && depth <= pages.Count)
        {
            warn($"The LSM header promises {times} time points, but only {pages.Count / depth} are whole. Those are read.");
            times = pages.Count / depth;
        }
        else if (promised != pages.Count)
        {
            warn($"The axes in the LSM header do not match the number of pages, so the pages are taken for slices. " +
                $"Name them with {Mention.Axes()}.");
            return null;
        }

        string[] names = [.. Enumerable.Range(0, (int)images)
            .Select(i => $"position {i % Count(Positions) + 1}, tile {i / Count(Positions) + 1}")];
        int start = SeriesList.Pick(file.Path, "positions or tiles", names, series) * depth * times;
        PageAddress[] addresses = Locate(pages);

        // In the scan types for time series of lines, planes and regions, time runs faster than z.
        PageAxis t = new('t', times), z = new('z', depth);
        return new TiffStack((Integer(block, ScanType) & 0xFFFF) is 3 or 5 or 7 or 9 ? [z, t] : [t, z], index => addresses[start + index])
        {
            Geometry = ReadGeometry(!isLine ? VoxelY : rowsAreZ ? VoxelZ : null, times),
            ChannelLabels = ReadChannels(shape.Samples),
            UsedSeries = true,
        };
    }

    private static int Integer(ReadOnlySpan<byte> bytes, int at) =>
        at >= 0 && at <= bytes.Length - 4 ? BinaryPrimitives.ReadInt32LittleEndian(bytes[at..]) : 0;

    // Older versions of the structure end before the later fields.
    private int Count(int at) => at < Integer(block, StructureSize) ? Math.Max(1, Integer(block, at)) : 1;

    private double? Measure(int at, double factor) => at > block.Length - 8 ? null
        : TiffUnits.Positive(TiffUnits.Tidy(factor * BinaryPrimitives.ReadDoubleLittleEndian(block.AsSpan(at))));

    private Geometry ReadGeometry(int? rowSize, int times)
    {
        Geometry space = rowSize is not { } at ? Geometry.Unknown
            : TiffUnits.FromSizes(Measure(VoxelX, 1e6), Measure(at, 1e6), Measure(VoxelZ, 1e6), "um");
        return times > 1 && Measure(TimeInterval, 1) is { } step ? space with { TimeStep = step, TimeUnit = "s" } : space;
    }

    /// <summary>Offsets have 32 bits, and start again from 0 at every 4 GB.</summary>
    private PageAddress[] Locate(List<long> pages)
    {
        PageAddress[] addresses = [.. pages.Select(page => new PageAddress(file.Path, page))];
        long shift = 0, previous = 0;
        for (int i = 0; file.Length > uint.MaxValue && i < addresses.Length; i++)
        {
            var page = new TiffPage(new TiffDirectory(file, pages[i]));
            if (page.Compression != Compression.None)
                throw file.Unsupported("compressed LSM pages in a file of over 4 GB");
            shift += page.GetOffset(0) < previous ? 1L << 32 : 0;
            (previous, addresses[i]) = (page.GetOffset(0), addresses[i] with { Shift = shift });
            int last = page.Down * page.Planes - 1;
            file.Require(shift + page.GetOffset(last), (double)page.GetRows(last) * page.RowBytes);
        }

        return addresses;
    }

    /// <summary>A block of its length, the numbers of colours and of names, and the offsets of both lists within it.</summary>
    private ChannelLabel[]? ReadChannels(int channels)
    {
        long start = (uint)Integer(block, ChannelColours);
        if (start == 0 || start > file.Length - 24 || Integer(file.Read(start, 4), 0) is not (>= 24 and <= 1 << 20 and int length))
            return null;
        byte[] list = file.Read(start, (int)Math.Min(length, file.Length - start));
        var labels = new ChannelLabel[channels];
        for (int c = 0, colour = Integer(list, 12), at = Integer(list, 16); c < channels; c++, colour += 4)
        {
            if (c < Integer(list, 4) && colour >= 0 && colour <= list.Length - 4)
                labels[c] = new ChannelLabel(null, list[colour] << 16 | list[colour + 1] << 8 | list[colour + 2]);

            // Each name follows its length, and ends in a zero.
            if (c < Integer(list, 8) && Integer(list, at) is > 0 and int size && size <= list.Length - at - 4)
            {
                labels[c] = labels[c] with { Name = Encoding.Latin1.GetString(list, at + 4, size).Split('\0')[0] };
                at += 4 + size;
            }
        }

        return Labels.Tidy(labels);
    }
}

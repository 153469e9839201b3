using Aniso.Formats.Samples;
using Aniso.Formats.Space;

namespace Aniso.Formats.Raw;

/// <summary>The order in which a file keeps the samples of a dense array.</summary>
internal sealed record RawLayout
{
    private const int LongestRow = 1 << 27;

    private readonly int[] sizes = [1, 1, 1, 1, 1];
    private readonly long[] strides = new long[AxisOrder.MemoryOrder.Length];

    /// <param name="path">The file, for messages.</param>
    /// <param name="axes">The stored axes, slowest first: letters out of "tzyxc", or <see cref="AxisOrder.Unused"/>.</param>
    /// <param name="shape">Their lengths, as the header claims them.</param>
    /// <param name="type">The type of the samples.</param>
    public RawLayout(string path, ReadOnlySpan<char> axes, ReadOnlySpan<long> shape, SampleType type)
    {
        long samples = 1;
        for (int i = shape.Length - 1; i >= 0; i--)
        {
            if (shape[i] < 1 || shape[i] > int.MaxValue || (double)samples * shape[i] > 1L << 56)
            {
                throw new ImageFormatException(path, $"The header gives the size {string.Join(" x ", shape.ToArray())}, which no image " +
                    "can have. The file is empty or damaged: export it again.");
            }

            if (AxisOrder.MemoryOrder.IndexOf(axes[i]) is >= 0 and int axis)
                (sizes[axis], strides[axis]) = ((int)shape[i], samples);
            samples *= shape[i];
        }

        if ((long)SizeOf('x') * SizeOf('c') > LongestRow)
        {
            throw new ImageFormatException(
                path, $"The header gives rows of over {LongestRow} samples. It is damaged, or its axes are wrong.");
        }

        (Type, Bytes) = (type, samples * type.Size());
    }

    public SampleType Type { get; }

    /// <summary>The length of the whole array.</summary>
    public long Bytes { get; }

    public bool BigEndian { get; init; }

    /// <summary>The stored channel for each channel in memory; null where they are the same.</summary>
    public int[]? ChannelMap { get; init; }

    /// <summary>The size and sample type of the image.</summary>
    public ImageInfo Info =>
        new(SizeOf('x'), SizeOf('y'), SizeOf('z'), ChannelMap?.Length ?? SizeOf('c'), SizeOf('t')) { SampleType = Type };

    public int SizeOf(char axis) => sizes[AxisOrder.MemoryOrder.IndexOf(axis)];

    /// <summary>The distance between neighbours along an axis, in samples.</summary>
    public long StrideOf(char axis) => strides[AxisOrder.MemoryOrder.IndexOf(axis)];

    /// <summary>Whether the file has these axes in this order, slowest first. Axes of length 1 fit anywhere.</summary>
    public bool HasOrder(string axes)
    {
        long slower = long.MaxValue;
        foreach (char axis in axes)
        {
            if (SizeOf(axis) == 1)
                continue;
            if (StrideOf(axis) > slower)
                return false;
            slower = StrideOf(axis);
        }

        return true;
    }
}

using System.Runtime.CompilerServices;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;

namespace Aniso.Formats.Raw;

/// <summary>Gathers whole rows of one or more slices into memory order, whatever the order of the axes in the file.</summary>
internal sealed class BoxReader(ByteSource source, RawLayout layout, bool forwardOnly)
{
    public const int ScratchBytes = 1 << 20;

    // Reading over a gap of a page costs about as much as another system call.
    private const int LargestGap = 4096;

    private readonly int size = layout.Type.Size();

    // The box's axes in the file's order, slowest first, and then one of length 1 that ends the recursion.
    private readonly Axis[] axes = new Axis[AxisOrder.MemoryOrder.Length + 1];
    private int last;
    private byte[] scratch = [];

    /// <summary>Reads the same rows of several slices and time points, from those that <paramref name="rows"/> names onward.</summary>
    public void Read(Rows rows, int slices, int timePoints, Span<byte> box)
    {
        ReadOnlySpan<int> counts = [timePoints, slices, rows.Count, layout.SizeOf('x'), layout.SizeOf('c')];
        last = 0;
        for (int i = counts.Length - 1, step = 1; i >= 0; step *= counts[i--])
        {
            if (counts[i] == 1)
                continue;
            char name = AxisOrder.MemoryOrder[i];
            int place = last++;
            for (; place > 0 && axes[place - 1].Stride < layout.StrideOf(name); place--)
                axes[place] = axes[place - 1];
            axes[place] = new Axis(name, counts[i], layout.StrideOf(name), step);
        }

        axes[last] = new Axis(AxisOrder.Unused, 1, 1, 1) { Inner = 1, Dense = true };
        for (int i = last - 1; i >= 0; i--)
        {
            long inner = axes[i + 1].Extent(axes[i + 1].Count), gap = (axes[i].Stride - inner) * size;
            bool dense = axes[i + 1].Dense && inner * size <= ScratchBytes && gap <= (forwardOnly ? 0 : LargestGap);
            axes[i] = axes[i] with { Inner = inner, Dense = dense };
        }

        Gather(0, rows.Time * layout.StrideOf('t') + rows.Z * layout.StrideOf('z') + rows.Y * layout.StrideOf('y'), box, lane: 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int level, long first, Span<byte> box, int lane)
    {
        Axis axis = axes[level];
        int batch = axis.Dense ? (int)((ScratchBytes / size - axis.Inner) / axis.Stride + 1) : 1;
        for (long i = 0; i < axis.Count; i += batch)
        {
            long from = first + i * axis.Stride;
            Span<byte> to = box[(int)(i * axis.Step * size)..];
            if (!axis.Dense)
            {
                Gather(level + 1, from, to, forwardOnly && axis.Name == 'c' ? (int)i : lane);
                continue;
            }

            int count = (int)Math.Min(batch, axis.Count - i);
            Span<byte> stored = SampleCopy.Take(ref scratch, (int)axis.Extent(count) * size);
            source.Read(from * size, stored, lane);
            Scatter(level, count, stored, to);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int level, int count, ReadOnlySpan<byte> stored, Span<byte> box)
    {
        Axis axis = axes[level];
        if (level >= last - 1)
        {
            SampleCopy.Strided(stored, (int)axis.Stride, box, axis.Step, count, size);
            return;
        }

        for (int i = 0; i < count; i++)
            Scatter(level + 1, axes[level + 1].Count, stored[(int)(i * axis.Stride * size)..], box[(i * axis.Step * size)..]);
    }

    /// <summary>An axis of the box. Stride is the distance between neighbours in the file, and Step in memory, both in samples.</summary>
    private readonly record struct Axis(char Name, int Count, long Stride, int Step)
    {
        /// <summary>The samples that the faster axes span in the file.</summary>
        public long Inner { get; init; }

        /// <summary>Whether a run along this axis is best fetched in one read.</summary>
        public bool Dense { get; init; }

        public long Extent(int count) => (count - 1) * Stride + Inner;
    }
}

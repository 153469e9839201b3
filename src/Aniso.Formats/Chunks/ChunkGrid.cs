using System.Collections;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Chunks;

/// <summary>
/// An array's chunks seen along the image's axes, t z y x c. A band is the chunks that whole rows pass through. Enough bands are kept
/// for a pass in storage order to decode each chunk once.
/// </summary>
internal sealed class ChunkGrid : IDisposable
{
    private const int T = 0, Z = 1, Y = 2, X = 3, C = 4;
    private const int MaxBands = 1 << 20, MaxSlots = 1 << 26, SpareBytes = 8 << 20, FewTimePoints = 4;

    private readonly IChunkedArray array;
    private readonly ChunkCache cache;
    private readonly int[] arrayAxes = new int[5], lengths = new int[5], extents = new int[5], counts = new int[5], strides = new int[5];
    private readonly int size, chunksPerBand;

    /// <summary>Which band each place in the cache holds, plus one.</summary>
    private readonly long[] held;

    /// <summary>Which slots stand for a chunk that is not stored. They take no room in a temporary file.</summary>
    private readonly BitArray absent;

    /// <param name="array">The array.</param>
    /// <param name="axes">A letter for each of the array's axes; any other than "tzyxc" has length 1.</param>
    /// <param name="options">Where a cache that is too large for memory goes.</param>
    public ChunkGrid(IChunkedArray array, string axes, ReadOptions options)
    {
        (this.array, size) = (array, array.Type.Size());
        for (int i = 0; i < 5; i++)
        {
            int axis = arrayAxes[i] = axes.IndexOf("tzyxc"[i], StringComparison.Ordinal);
            lengths[i] = axis < 0 ? 1 : array.Shape[axis];
            extents[i] = axis < 0 ? 1 : Math.Min(array.ChunkShape[axis], lengths[i]);
            counts[i] = (lengths[i] - 1) / extents[i] + 1;
            strides[i] = array.Order.SkipWhile(a => a != axis).Skip(1).Aggregate(1, (stride, a) => stride * array.ChunkShape[a]);
        }

        chunksPerBand = counts[X] * counts[C];
        int slotBytes = extents.Aggregate(size, (bytes, extent) => bytes * extent);
        long bandBytes = (long)chunksPerBand * slotBytes, volume = (long)counts[Z] * counts[Y];

        // Chunks that span time points are decoded again for each, unless all of a volume's are kept. Where they span many, that would
        // cost time in the square of the series' length, so a working file is worth it if the disk has room.
        using var room = new TemporaryFile(options, long.CreateSaturating((double)volume * bandBytes));
        bool wholeVolume = extents[T] > 1
            && (counts[Z] == 1 || volume <= ChunkCache.MemoryBytes / bandBytes || (extents[T] > FewTimePoints && room.Fits(times: 2)));
        long needed = wholeVolume ? volume : extents[Z] > 1 ? counts[Y] : 1, most = Math.Min(MaxBands, MaxSlots / chunksPerBand);
        held = new long[Math.Min(Math.Max(needed, SpareBytes / bandBytes), Math.Min(volume * counts[T], most))];
        absent = new BitArray(held.Length * chunksPerBand);
        cache = new ChunkCache(absent.Length, slotBytes, options);
        if (BufferBytes is var needs && needs > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
            throw new InvalidDataException($"Reading a chunk takes {needs >> 20} MB, too much. Save it with smaller chunks.");
    }

    public long BufferBytes => array.BufferBytes + cache.BufferBytes + held.Length * 8L + absent.Length / 8;

    public static bool RowFits(int width, int channels) => (long)width * channels <= 1 << 24;

    public void Read(Rows rows, Span<byte> samples)
    {
        int rowBytes = lengths[X] * lengths[C] * size, chunkRowBytes = extents[X] * extents[C] * size;
        int plane = rows.Time % extents[T] * extents[Z] + rows.Z % extents[Z];
        for (int done = 0, count; done < rows.Count; done += count)
        {
            int y = rows.Y + done, offset = (plane * extents[Y] + y % extents[Y]) * chunkRowBytes;
            count = Math.Min(rows.Count - done, extents[Y] - y % extents[Y]);
            int firstSlot = LoadBand(rows.Time / extents[T], rows.Z / extents[Z], y / extents[Y]);
            for (int chunk = 0; chunk < chunksPerBand; chunk++)
            {
                int slot = firstSlot + chunk, length = count * chunkRowBytes;
                ReadOnlySpan<byte> source = absent[slot] ? Fill(cache.GetSpace(slot)[..length]) : cache.Read(slot, offset, length);
                (int x, int c) = StartOf(chunk);
                for (int row = 0; row < count; row++)
                    CopyRow(source[(row * chunkRowBytes)..], samples.Slice((done + row) * rowBytes, rowBytes), x, c);
            }
        }
    }

    public void Dispose() => cache.Dispose();

    private (int X, int C) StartOf(int chunk) => (chunk / counts[C] * extents[X], chunk % counts[C] * extents[C]);

    private Span<byte> Fill(Span<byte> samples)
    {
        SampleCopy.Strided(array.Fill, 0, samples, 1, samples.Length / size, size);
        return samples;
    }

    private void CopyRow(ReadOnlySpan<byte> source, Span<byte> row, int x, int c)
    {
        int width = Math.Min(extents[X], lengths[X] - x), channels = Math.Min(extents[C], lengths[C] - c);
        Span<byte> target = row[((x * lengths[C] + c) * size)..];
        if (counts[C] == 1)
        {
            source[..(width * channels * size)].CopyTo(target);
            return;
        }

        for (int i = 0; i < channels; i++)
            SampleCopy.Strided(source[(i * size)..], extents[C], target[(i * size)..], lengths[C], width, size);
    }

    private int LoadBand(int t, int z, int y)
    {
        long band = ((long)t * counts[Z] + z) * counts[Y] + y;
        int place = (int)(band % held.Length), firstSlot = place * chunksPerBand;
        if (held[place] == band + 1)
            return firstSlot;

        held[place] = 0;
        int[] position = new int[array.Shape.Length];
        for (int chunk = 0; chunk < chunksPerBand; chunk++)
        {
            (int x, int c) = StartOf(chunk);
            ReadOnlySpan<int> start = [t * extents[T], z * extents[Z], y * extents[Y], x, c];
            for (int i = 0; i < 5; i++)
            {
                if (arrayAxes[i] >= 0)
                    position[arrayAxes[i]] = start[i];
            }

            ReadOnlySpan<byte> decoded = array.Decode(position);
            absent[firstSlot + chunk] = decoded.IsEmpty;
            if (decoded.IsEmpty)
                continue;
            Arrange(decoded, cache.GetSpace(firstSlot + chunk));
            cache.Store(firstSlot + chunk);
        }

        held[place] = band + 1;
        return firstSlot;
    }

    /// <summary>Puts a chunk's axes in the image's order.</summary>
    private void Arrange(ReadOnlySpan<byte> decoded, Span<byte> slot)
    {
        int rowBytes = extents[X] * extents[C] * size;
        for (int row = 0; row < extents[T] * extents[Z] * extents[Y]; row++)
        {
            int plane = row / extents[Y];
            int from = plane / extents[Z] * strides[T] + plane % extents[Z] * strides[Z] + row % extents[Y] * strides[Y];
            if (strides[X] == extents[C] && (extents[C] == 1 || strides[C] == 1))
            {
                decoded.Slice(from * size, rowBytes).CopyTo(slot[(row * rowBytes)..]);
                continue;
            }

            for (int c = 0; c < extents[C]; c++)
            {
                Span<byte> target = slot[(row * rowBytes + c * size)..];
                SampleCopy.Strided(decoded[((from + c * strides[C]) * size)..], strides[X], target, extents[C], extents[X], size);
            }
        }
    }
}

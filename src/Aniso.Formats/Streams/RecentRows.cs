using Aniso.Formats.Samples;

namespace Aniso.Formats.Streams;

/// <summary>
/// Caches rows of data that can only be decoded from its start, so that going back does not decode it all again. Nothing is kept
/// until a read goes back. From then on the latest rows are kept in a ring, which grows whenever a read falls behind it.
/// </summary>
/// <param name="rowCount">The rows of all the data, in the order in which they are decoded.</param>
/// <param name="rowBytes">The length of a row.</param>
/// <param name="decode">Decodes whole rows, from the one with this number onward.</param>
/// <param name="options">Where a ring that is too large for memory goes.</param>
internal sealed class RecentRows(long rowCount, int rowBytes, Action<long, Span<byte>> decode, ReadOptions options) : IDisposable
{
    private const int MemoryBytes = 4 << 20, SkipBytes = 1 << 16;

    // Decoding a large volume two or three times costs less than a working file does.
    private const int RestartsWithoutDisk = 2;

    // A ring that proves too short grows by this factor at least, which bounds the restarts at a handful.
    private const int Growth = 8;

    private readonly long memoryRows = Math.Min(rowCount, MemoryBytes / rowBytes);
    private readonly int skipRows = (int)Math.Clamp(SkipBytes / rowBytes, 1, rowCount);
    private byte[] memory = [], skipped = [];
    private TemporaryFile? file;
    private int restarts;
    private bool diskFailed;

    // The ring has room for `capacity` rows, and holds those from `first` up to `next`, where the decoder stands.
    private long capacity, first, next;

    public long BufferBytes => (memoryRows + skipRows) * rowBytes;

    public void Read(long row, Span<byte> rows)
    {
        long end = row + rows.Length / rowBytes;
        if (row < first)
        {
            Grow(distance: Math.Max(next, end) - row);
            first = next = 0;
        }

        // Skipped rows are kept too, because a job that samples a volume reads all of it next.
        if (Math.Min(row, end - capacity) is long oldest && oldest > next)
            first = next = oldest;
        while (next < row)
            DecodeNext(SampleCopy.Take(ref skipped, (int)Math.Min(skipRows, row - next) * rowBytes));

        int held = (int)(Math.Min(next, end) - row) * rowBytes;
        Recall(row, rows[..held]);
        if (held < rows.Length)
            DecodeNext(rows[held..]);
    }

    public void Dispose() => file?.Dispose();

    private void Grow(long distance)
    {
        long wanted = Math.Min(rowCount, Math.Max(2 * distance, Growth * capacity));
        if (capacity < memoryRows)
            (capacity, memory) = (memoryRows, new byte[memoryRows * rowBytes]);
        if (wanted <= capacity || ++restarts <= RestartsWithoutDisk || diskFailed)
            return;

        // The output may need as much room again on the same disk.
        var larger = new TemporaryFile(options, wanted * rowBytes);
        if (!larger.Fits(times: 2))
            return;
        file?.Dispose();
        (capacity, file) = (wanted, larger);
    }

    private void DecodeNext(Span<byte> rows)
    {
        decode(next, rows);
        long end = next + rows.Length / rowBytes, oldest = Math.Max(first, end - capacity), from = Math.Max(next, oldest);

        // The ring is marked empty first, so that a failure here leaves no wrong rows in it.
        first = next = end;
        try
        {
            Keep(from, rows[^((int)(end - from) * rowBytes)..]);
            first = oldest;
        }
        catch (IOException)
        {
            // The ring only saves time, so a full disk must not end the run.
            file?.Dispose();
            (capacity, file, diskFailed) = (memoryRows, null, true);
        }
    }

    private void Keep(long row, ReadOnlySpan<byte> rows)
    {
        for (int length; !rows.IsEmpty; rows = rows[length..], row += length / rowBytes)
        {
            (long offset, length) = Locate(row, rows.Length);
            if (file is null)
                rows[..length].CopyTo(memory.AsSpan((int)offset));
            else
                file.Write(offset, rows[..length]);
        }
    }

    private void Recall(long row, Span<byte> rows)
    {
        for (int length; !rows.IsEmpty; rows = rows[length..], row += length / rowBytes)
        {
            (long offset, length) = Locate(row, rows.Length);
            if (file is null)
                memory.AsSpan((int)offset, length).CopyTo(rows);
            else
                file.Read(offset, rows[..length]);
        }
    }

    /// <summary>Where a row lies in the ring, and how many of the bytes from there on come before the ring's end.</summary>
    private (long Offset, int Length) Locate(long row, int bytes) =>
        (row % capacity * rowBytes, (int)Math.Min(bytes, (capacity - row % capacity) * rowBytes));
}

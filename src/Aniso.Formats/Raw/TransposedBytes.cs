using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Raw;

/// <summary>
/// A transposed array, such as one in Fortran order, put into memory order by the first read. Each of its slices is spread over the
/// whole file, so fetching slices as they are asked for would take a pass over the file for every few of them.
/// </summary>
internal sealed class TransposedBytes(ByteSource stored, RawLayout layout, ReadOptions options) : ByteSource
{
    private const int BoxBytes = 16 << 20;

    private readonly int rowBytes = layout.SizeOf('x') * layout.SizeOf('c') * layout.Type.Size();

    // An array that fits in one box is kept in memory and needs no working file.
    private readonly TemporaryFile? file = layout.Bytes > BoxBytes ? new(options, layout.Bytes) : null;
    private byte[] box = [];
    private bool arranged;

    public long BufferBytes => BoxReader.ScratchBytes + Math.Min(layout.Bytes, Math.Max(BoxBytes, rowBytes));

    public override void Read(long offset, Span<byte> bytes, int lane)
    {
        if (!arranged)
            Arrange();
        if (file is null)
            box.AsSpan((int)offset, bytes.Length).CopyTo(bytes);
        else
            file.Read(offset, bytes);
    }

    public override void Dispose()
    {
        file?.Dispose();
        stored.Dispose();
    }

    private void Arrange()
    {
        file?.CheckRoom();
        var reader = new BoxReader(stored, layout, forwardOnly: false);
        (int duration, int depth, int height) = (layout.SizeOf('t'), layout.SizeOf('z'), layout.SizeOf('y'));
        Dictionary<char, int> sides = ChooseBox();
        foreach ((int time, int timePoints) in Divide(duration, sides['t']))
        {
            foreach ((int z, int slices) in Divide(depth, sides['z']))
            {
                foreach ((int y, int count) in Divide(height, sides['y']))
                {
                    int run = count * rowBytes;
                    reader.Read(new Rows(time, z, y, count), slices, timePoints, SampleCopy.Take(ref box, timePoints * slices * run));
                    for (int i = 0; file is not null && i < timePoints * slices; i++)
                    {
                        long slice = (long)(time + i / slices) * depth + z + i % slices;
                        file.Write((slice * height + y) * rowBytes, box.AsSpan(i * run, run));
                    }
                }
            }
        }

        // This also frees the working file of compressed data.
        stored.Dispose();
        arranged = true;
    }

    /// <summary>A box holds whole rows, and grows along the file's fastest axes first, so that it is fetched in long runs.</summary>
    private Dictionary<char, int> ChooseBox()
    {
        Dictionary<char, int> sides = [];
        int rows = Math.Max(1, BoxBytes / rowBytes);
        foreach (char axis in "tzy".OrderBy(layout.StrideOf))
            rows /= sides[axis] = Math.Min(rows, layout.SizeOf(axis));
        return sides;
    }

    private static IEnumerable<(int First, int Count)> Divide(int length, int most)
    {
        for (long first = 0; first < length; first += most)
            yield return ((int)first, (int)Math.Min(most, length - first));
    }
}

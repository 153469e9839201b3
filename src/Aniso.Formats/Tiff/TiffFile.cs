using Microsoft.Win32.SafeHandles;

namespace Aniso.Formats.Tiff;

/// <summary>An open TIFF or BigTIFF: its byte order, its chain of directories, and reads that are checked against its length.</summary>
internal sealed class TiffFile : IDisposable
{
    private readonly SafeFileHandle handle;
    private readonly long firstDirectory;
    private bool? isLsm;

    public TiffFile(string path)
    {
        Path = path;
        handle = File.OpenHandle(path);
        try
        {
            Length = RandomAccess.GetLength(handle);
            byte[] head = Read(0, 8);
            if (!HasSignature(head))
                throw new ImageFormatException(path, "It is named as TIFF but does not begin like one. Check what kind of file it is.");
            IsBigEndian = head[0] == 'M';
            OffsetBytes = ToNumber(head.AsSpan(2, 2)) == 43 ? 8 : 4;
            firstDirectory = ToNumber(Read(OffsetBytes, OffsetBytes));
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public long Length { get; }

    public bool IsBigEndian { get; }

    /// <summary>4 in a classic file, 8 in BigTIFF.</summary>
    public int OffsetBytes { get; }

    /// <summary>Whether this is a Zeiss LSM file, whose pages depart from TIFF in several ways.</summary>
    public bool IsLsm =>
        isLsm ??= new TiffDirectory(this, firstDirectory).Find(Tag.ZeissLsm)?.Data is [(byte)'L', (byte)'I', 0, 3 or 4, ..];

    public static bool HasSignature(ReadOnlySpan<byte> head) => head is [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..];

    /// <summary>The directories in the order of their chain; there is at least one.</summary>
    public IEnumerable<TiffDirectory> GetDirectories()
    {
        if (firstDirectory == 0)
            throw Damaged("it has no pages");

        // Brent's method finds a loop without remembering every offset.
        long mark = 0;
        for (long offset = firstDirectory, count = 1; offset != 0; count++)
        {
            if (offset == mark)
                throw Damaged("its chain of pages runs in a circle");
            if (long.IsPow2(count))
                mark = offset;
            var directory = new TiffDirectory(this, offset);
            yield return directory;
            offset = directory.Next;
        }
    }

    /// <summary>An unsigned number in the file's byte order; the largest number stands for any that is larger.</summary>
    public long ToNumber(ReadOnlySpan<byte> bytes)
    {
        ulong number = 0;
        for (int i = 0; i < bytes.Length; i++)
            number = number << 8 | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        return (long)Math.Min(number, long.MaxValue);
    }

    public void Require(long offset, double count)
    {
        if (offset > Length || count > Length - offset)
        {
            throw new ImageFormatException(
                Path, $"The file is cut short or damaged: its header promises more data than its {Length} bytes. Get a whole copy.");
        }
    }

    public byte[] Read(long offset, int count)
    {
        Require(offset, count);
        byte[] bytes = new byte[count];
        Read(offset, bytes);
        return bytes;
    }

    public void Read(long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = RandomAccess.Read(handle, bytes, offset);
            if (count == 0)
                throw new ImageFormatException(Path, "The file was cut short while it was being read. Wait until it is whole.");
            bytes = bytes[count..];
            offset += count;
        }
    }

    public ImageFormatException Damaged(string problem, Exception? cause = null) =>
        new(Path, $"This is not a valid TIFF: {problem}. Get a new copy, or save it again in another program.", cause);

    public ImageFormatException Unsupported(string what) =>
        new(Path, $"Aniso does not read TIFF with {what}. Save it as a plain TIFF first, for example with Fiji or ImageMagick.");

    public void Dispose() => handle.Dispose();
}

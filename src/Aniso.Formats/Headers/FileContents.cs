using Aniso.Formats.Codecs;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Headers;

/// <summary>Reads the parts of a binary header from a file that may be gzipped as a whole.</summary>
internal sealed class FileContents(InputFile file)
{
    public bool IsGzip { get; } = file.HasGzipAt(0);

    /// <summary>Exactly these bytes, which lie within about <see cref="HeaderText.LargestHeader"/> of the start.</summary>
    public byte[] Read(int offset, int count)
    {
        if (offset + count > file.Length * (IsGzip ? Deflate.LargestRatio : 1))
            throw file.Truncated("it ends within its header");
        byte[] bytes = new byte[count];
        if (!IsGzip)
        {
            file.ReadExactly(offset, bytes);
            return bytes;
        }

        using var inflater = new Inflater(file, 0, DataEncoding.Gzip);
        inflater.Read(new byte[offset]);
        inflater.Read(bytes);
        return bytes;
    }

    /// <summary>The length of the contents of a file that holds only a header.</summary>
    public long CountBytes()
    {
        if (!IsGzip)
            return file.Length;
        using var inflater = new Inflater(file, 0, DataEncoding.Gzip);
        return inflater.CountRest(HeaderText.LargestHeader);
    }
}

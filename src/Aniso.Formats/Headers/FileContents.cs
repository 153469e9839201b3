using Aniso.Formats.Codecs;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Headers;

/// <summary>Reads the parts of a binary header from a file that may be compressed as a whole.</summary>
internal sealed class FileContents(InputFile file)
{
    public DataEncoding Encoding { get; } = file.GetCompressionAt(0);

    public bool IsGzip => Encoding == DataEncoding.Gzip;

    /// <summary>Exactly these bytes, which lie within about <see cref="HeaderText.LargestHeader"/> of the start.</summary>
    public byte[] Read(int offset, int count)
    {
        if (offset + count > file.Length * SampleDecoder.GetLargestRatio(Encoding))
            throw file.Truncated("it ends within its header");
        byte[] bytes = new byte[count];
        if (Encoding == DataEncoding.Raw)
        {
            file.ReadExactly(offset, bytes);
            return bytes;
        }

        using var decoder = SampleDecoder.Decompress(file, 0, Encoding);
        decoder.Read(new byte[offset]);
        decoder.Read(bytes);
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

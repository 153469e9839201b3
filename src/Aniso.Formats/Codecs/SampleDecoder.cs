using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>How the bytes of an array are kept in a file.</summary>
internal enum DataEncoding
{
    Raw,
    Gzip,
    Zlib,
    Bzip2,

    /// <summary>A compressed member of a zip archive, which says itself how.</summary>
    Zipped,
    Hex,

    /// <summary>Decimal numbers with white space between them.</summary>
    Text,

    /// <summary>Decimal numbers from 0 to 1 that stand for the bytes 0 to 255.</summary>
    TextFractions,
}

/// <summary>Decodes data that can only be read from its start onward.</summary>
internal abstract class SampleDecoder : IDisposable
{
    /// <summary>A decoder of gzip, zlib or bzip2 data.</summary>
    public static SampleDecoder Decompress(InputFile file, long start, DataEncoding encoding) =>
        encoding == DataEncoding.Bzip2 ? new StreamDecoder(file, Bzip2.Open(file.OpenAt(start))) : new Inflater(file, start, encoding);

    /// <summary>The most that data in one of those encodings can expand.</summary>
    public static long GetLargestRatio(DataEncoding encoding) =>
        encoding switch { DataEncoding.Raw => 1, DataEncoding.Bzip2 => Bzip2.LargestRatio, _ => Deflate.LargestRatio };

    /// <summary>Fills the buffer with the next bytes.</summary>
    public abstract void Read(Span<byte> bytes);

    /// <summary>After the last sample: refuses further data, a missing end and a wrong checksum.</summary>
    public abstract void CheckEnd();

    public virtual void Dispose()
    {
    }

    protected static ImageFormatException TooLong(InputFile file) =>
        new(file.Path, "The file holds more data than its header describes. Correct the header's sizes and type, or export it again.");
}

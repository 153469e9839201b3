using SharpCompress.Compressors;
using SharpCompress.Compressors.BZip2;

namespace Aniso.Formats.Codecs;

/// <summary>Decodes bzip2, also several streams in a row, as parallel compressors write them.</summary>
internal static class Bzip2
{
    /// <summary>The most that bzip2 can expand: a block of some 30 bytes holds a run of 46 MB.</summary>
    public const long LargestRatio = 1 << 21;

    /// <summary>What a decoder holds for the largest blocks.</summary>
    public const int DecoderBytes = 6 << 20;

    public static bool HasSignature(ReadOnlySpan<byte> head) =>
        head is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', ..];

    public static bool IsNamed(string path) => path.EndsWith(".bz2", StringComparison.OrdinalIgnoreCase);

    /// <summary>Throws if the name of an output asks for bzip2.</summary>
    public static void RefuseWriting(string path, string plainEnding)
    {
        if (IsNamed(path))
            throw new ImageFormatException(path, $"bzip2 is only read. End the name in {plainEnding} or {plainEnding}.gz.");
    }

    /// <summary>The decoded bytes, with the errors of a <see cref="PackageStream"/>.</summary>
    public static Stream Open(Stream stored) =>
        new PackageStream(() => new BZip2Stream(stored, CompressionMode.Decompress, decompressConcatenated: true));
}

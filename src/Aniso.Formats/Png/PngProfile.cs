using System.IO.Compression;
using Aniso.Formats.Codecs;
using Aniso.Formats.Pictures;

namespace Aniso.Formats.Png;

/// <summary>The iCCP chunk: a name, a zero, the compression method 0, and an ICC profile in zlib's format.</summary>
internal static class PngProfile
{
    private const uint Chunk = 'i' << 24 | 'C' << 16 | 'C' << 8 | 'P';

    /// <summary>The profile among a file's fields; empty if there is none.</summary>
    public static byte[] Decode(List<PictureField> fields, Action<string> warn)
    {
        if (fields.Find(field => field.Type == Chunk) is not { Data: var data })
            return [];
        try
        {
            byte[] buffer = [];
            int start = Math.Min(Array.IndexOf(data, (byte)0) + 2, data.Length);
            return [.. Compressors.Zlib(new ArraySegment<byte>(data)[start..], ColourProfile.LargestBytes, ref buffer)];
        }
        catch (InvalidDataException)
        {
            warn("The ICC profile is damaged or too large, and is passed on only to PNG.");
            return [];
        }
    }

    public static PictureField[] Encode(ReadOnlyMemory<byte> profile)
    {
        using var data = new MemoryStream();
        data.Write("ICC profile\0\0"u8);
        using (var zlib = new ZLibStream(data, CompressionLevel.Optimal, leaveOpen: true))
            zlib.Write(profile.Span);
        return [new PictureField(Chunk, data.ToArray(), DescribesColour: true)];
    }
}

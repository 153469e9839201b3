using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Codecs;
using Aniso.Formats.Pictures;

namespace Aniso.Formats.Png;

/// <summary>The chunks of a file, sorted into those that make the pixels and those that are only passed on.</summary>
internal sealed class PngFile(string path, byte[] bytes, Action<string> warn)
{
    private const int ColourFlag = 2, Indexed = 3, AlphaFlag = 4;

    private readonly List<PictureField> fields = [];
    private readonly List<byte[]> texts = [];
    private int width, height, bitDepth, colourType, orientation = 1;
    private long compressedBytes;
    private bool hasTransparency, hasExif, hasDamagedChunk;

    public PictureReader Open()
    {
        if (!bytes.AsSpan().StartsWith(PngChunk.Signature))
            throw new ImageFormatException(path, "It is named as PNG but does not begin like one. Check what kind of file it is.");
        int length = SortChunks();

        bool colour = (colourType & ColourFlag) != 0, alpha = (colourType & AlphaFlag) != 0;
        int stored = colourType == Indexed ? 1 : (colour ? 3 : 1) + (alpha ? 1 : 0);
        if ((double)width * height * stored * bitDepth / 8 > (double)compressedBytes * Deflate.LargestRatio)
            throw Damaged($"its header promises {width} × {height} pixels, more than its {compressedBytes} bytes of data can hold");

        alpha |= hasTransparency;
        byte[] profile = PngProfile.Decode(fields, warn);
        var info = new ImageInfo(width, height, Channels: (colour ? 3 : 1) + (alpha ? 1 : 0))
        {
            SampleType = bitDepth == 16 ? SampleType.UInt16 : SampleType.UInt8,
            ChannelKind = colour ? ChannelKind.Rgb : ChannelKind.Intensity,
            HasAlpha = alpha,
            IccProfile = profile,
            Metadata = new PictureMetadata(PngFormat.FormatName, colour, fields, profile),
        };
        long unexpanded = stored == info.Channels ? 0 : (long)width * height * stored * (bitDepth == 16 ? 2 : 1);
        return new PictureReader(path, info, orientation, bytes.Length + unexpanded, () => PngPixels.Decode(bytes.AsSpan(0, length), info));
    }

    /// <summary>
    /// Moves the chunks that make the pixels to the front of the buffer, and returns their length. The decoder sees no others, so it
    /// neither inflates text nor fails on a bad profile.
    /// </summary>
    private int SortChunks()
    {
        int at = PngChunk.Signature.Length, kept = at;
        byte[]? resolution = null;
        for (string name = ""; name != "IEND";)
        {
            long length = bytes.Length - at < PngChunk.FrameBytes ? bytes.Length : BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(at));
            if (length + PngChunk.FrameBytes > bytes.Length - at)
                throw new ImageFormatException(path, "The file is cut short: it ends before its last chunk. Get a whole copy.");
            Span<byte> chunk = bytes.AsSpan(at, (int)length + PngChunk.FrameBytes), data = chunk[8..^4];
            name = Encoding.Latin1.GetString(chunk.Slice(4, 4));
            if (name == "CgBI")
                throw Damaged("it is Apple's own variant");
            if ((name == "IHDR") != (at == PngChunk.Signature.Length))
                throw Damaged("it must have one header chunk, at its start");
            at += chunk.Length;

            if (name == "IHDR")
                ReadHeader(data);
            else if (name == "IDAT")
                compressedBytes += length;
            else if (name == "tRNS" && (colourType & AlphaFlag) == 0)
                hasTransparency = true;
            else if (char.IsAsciiLetterLower(name[0]))
            {
                if (Keep(name, chunk) is { Length: 9 } copy && name == "pHYs")
                    resolution = copy;
                continue;
            }
            else if (name is not ("PLTE" or "IEND"))
                throw Damaged("it has a chunk that PNG does not define");

            chunk.CopyTo(bytes.AsSpan(kept));
            kept += chunk.Length;
        }

        if (resolution is not null && Exif.SwapsAxes(orientation))
            ((byte[])[.. resolution[4..8], .. resolution[..4]]).CopyTo(resolution, 0);
        for (int i = 0; orientation != 1 && i < texts.Count; i++)
            Exif.ResetXmpOrientation(texts[i]);
        return kept;
    }

    private void ReadHeader(ReadOnlySpan<byte> data)
    {
        if (data.Length != 13)
            throw Damaged("its header chunk has the wrong length");
        (width, height) = (BinaryPrimitives.ReadInt32BigEndian(data), BinaryPrimitives.ReadInt32BigEndian(data[4..]));
        (bitDepth, colourType) = (data[8], data[9]);
        bool defined = bitDepth switch
        {
            1 or 2 or 4 => colourType is 0 or Indexed,
            8 => colourType is 0 or 2 or Indexed or 4 or 6,
            _ => bitDepth == 16 && colourType is 0 or 2 or 4 or 6,
        };
        if (width < 1 || height < 1 || !defined)
            throw Damaged("its header gives an impossible size, bit depth or colour type");
    }

    /// <summary>Keeps an ancillary chunk that stays true when the pixels change, and returns the copy of its data.</summary>
    private byte[]? Keep(string name, ReadOnlySpan<byte> chunk)
    {
        if (name == "acTL")
            warn("This is an animated PNG; only its still picture is read.");

        // A lower-case last letter marks a chunk as safe to copy after an edit.
        bool colour = name is "iCCP" or "sRGB" or "gAMA" or "cHRM" or "cICP" or "mDCV";
        if (!(colour || char.IsAsciiLetterLower(name[3])) || (name == "eXIf" && hasExif))
            return null;
        if (!PngChunk.IsIntact(chunk))
        {
            // Only the first damaged chunk is reported, because a file may have millions.
            if (!hasDamagedChunk)
                warn("A chunk of text or other side information has a wrong checksum and is left out.");
            hasDamagedChunk = true;
            return null;
        }

        byte[] data = chunk[8..^4].ToArray();
        if (name == "eXIf")
            orientation = Exif.TakeOrientation(data.AsSpan(data.AsSpan().StartsWith("Exif\0\0"u8) ? 6 : 0), width, height);
        else if (name == "iTXt")
            texts.Add(data);
        hasExif |= name == "eXIf";
        fields.Add(new PictureField(BinaryPrimitives.ReadUInt32BigEndian(chunk[4..]), data, colour, Describe(name, data)));
        return data;
    }

    private static string? Describe(string name, byte[] data) => name switch
    {
        "eXIf" => "EXIF data",
        "tEXt" or "zTXt" or "iTXt" => "text",
        "pHYs" when data is [_, _, _, _, _, _, _, _, 1] => PrintResolution.Describe(0.0254 * BinaryPrimitives.ReadUInt32BigEndian(data)),

        // Every program assumes the gamma of sRGB, 0.45455.
        "gAMA" when data is not [0, 0, 0xB1, _] => "gamma",
        "cICP" => "colour space",
        _ => null,
    };

    private ImageFormatException Damaged(string problem) =>
        new(path, $"This is not a valid PNG: {problem}. Get a new copy, or save it again in another program.");
}

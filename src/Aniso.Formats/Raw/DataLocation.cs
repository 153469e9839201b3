using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Raw;

/// <summary>Where an array, or an equal share of it, lies in a file.</summary>
/// <param name="Path">The file.</param>
/// <param name="Start">The offset of the encoded data, or <see cref="AtEnd"/>.</param>
/// <param name="Encoding">How the data is kept.</param>
internal sealed record DataLocation(string Path, long Start, DataEncoding Encoding)
{
    /// <summary>The data is the last bytes of its file or, for <see cref="Skip"/>, of the inflated stream.</summary>
    public const long AtEnd = -1;

    /// <summary>Inflated bytes that come before the array.</summary>
    public long Skip { get; init; }

    /// <summary>Whether other things may follow the array in the file.</summary>
    public bool MayContinue { get; init; }

    /// <summary>The member of a zip archive that holds the array, after <see cref="Skip"/> bytes.</summary>
    public ZipMember? Member { get; private init; }

    /// <summary>What each decoder holds besides <see cref="ByteSource.LaneBytes"/>.</summary>
    public long DecoderBytes => Encoding == DataEncoding.Bzip2 ? Bzip2.DecoderBytes : Member?.DecoderBytes ?? 0;

    /// <summary>An array that fills a member of an archive, but for a header.</summary>
    public static DataLocation InArchive(InputFile file, ZipMember member, long headerBytes, long length) =>
        member.Length == headerBytes + length
            ? new(file.Path, member.Locate(file), member.IsStored ? DataEncoding.Raw : DataEncoding.Zipped)
            {
                Member = member,
                Skip = headerBytes,
            }
            : throw member.Damaged(file);

    public SampleDecoder StartDecoding(InputFile file, SampleType type) =>
        Member is not null ? new StreamDecoder(file, Member.Open(file))
        : Encoding < DataEncoding.Hex ? SampleDecoder.Decompress(file, Start, Encoding)
        : new TextDecoder(new FileCursor(file, Start), Encoding, type);

    /// <summary>Opens the data, unless the file is too short to hold <paramref name="length"/> bytes of it.</summary>
    public ByteSource Open(long length, SampleType type, Action<string>? warn)
    {
        var file = new InputFile(Path);
        try
        {
            if (Member is not null)
                return Member.IsStored ? new MemberBytes(file, Member, Start, Skip) : new DecodedBytes(file, this, length, type);
            long start = Start == AtEnd ? Math.Max(0, file.Length - length) : Start, held = Math.Max(0, file.Length - start);
            long least = Encoding switch
            {
                DataEncoding.Raw => length,
                DataEncoding.Hex => 2 * length,
                DataEncoding.Text or DataEncoding.TextFractions => 2 * (length / type.Size()) - 1,
                _ => (length + Skip) / SampleDecoder.GetLargestRatio(Encoding) + 1,
            };
            if (held < least)
            {
                throw new ImageFormatException(Path, $"The header promises {length} bytes of samples, but the file has only {held} " +
                    "bytes for them. It is truncated, or its header is wrong: copy or export it again.");
            }

            if (Encoding != DataEncoding.Raw)
                return new DecodedBytes(file, Skip == AtEnd ? this with { Skip = CountBefore(file, length) } : this, length, type);

            // A line end after the data is harmless. More may mean that the header's sizes or type are wrong.
            if (held > length + 2 && !MayContinue)
            {
                warn?.Invoke($"{System.IO.Path.GetFileName(Path)} has {held - length} bytes more than the header describes. " +
                    "They are ignored.");
            }

            return new FileBytes(file, start);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private long CountBefore(InputFile file, long length)
    {
        using var inflater = new Inflater(file, Start, Encoding);
        return inflater.CountRest(length + HeaderText.LargestHeader) - length is >= 0 and long skip ? skip : throw file.Truncated();
    }
}

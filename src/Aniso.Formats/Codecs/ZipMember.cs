using System.Buffers.Binary;
using System.IO.Compression;
using Aniso.Formats.Headers;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>One file in a zip archive.</summary>
/// <param name="Name">Its path in the archive.</param>
/// <param name="Method">The number of its compression.</param>
/// <param name="IsEncrypted">Whether it needs a password.</param>
/// <param name="Checksum">The CRC-32 of its contents.</param>
/// <param name="Length">The bytes of its contents.</param>
/// <param name="StoredLength">The bytes that it takes in the archive.</param>
/// <param name="HeaderStart">The offset of the header before those.</param>
internal sealed record ZipMember(string Name, int Method, bool IsEncrypted, uint Checksum, long Length, long StoredLength, long HeaderStart)
{
    public const int HeaderBytes = 30;

    private const int Stored = 0, Deflated = 8, WithBzip2 = 12, WithLzma = 14;

    public bool IsStored => Method == Stored;

    /// <summary>An upper estimate of what a decoder holds, if that is more than zlib does.</summary>
    public long DecoderBytes => Method switch { WithBzip2 => Bzip2.DecoderBytes, WithLzma => Lzma.GetDecoderBytes(Length), _ => 0 };

    /// <summary>The offset of the stored bytes. It refuses a member that cannot be read, or that claims more than they can hold.</summary>
    public long Locate(InputFile file)
    {
        long ratio = (IsEncrypted, Method) switch
        {
            (false, Stored) => 1,
            (false, Deflated) => Deflate.LargestRatio,
            (false, WithBzip2) => Bzip2.LargestRatio,
            (false, WithLzma) => Lzma.LargestRatio,
            _ => throw new ImageFormatException(file.Path, $"{HeaderText.Quote(Name)} is " +
                $"{(IsEncrypted ? "encrypted" : $"compressed by zip's method {Method}")}, which Aniso does not read. Unpack the archive."),
        };
        Span<byte> header = stackalloc byte[HeaderBytes];
        file.ReadExactly(HeaderStart, header);
        long start = HeaderStart + HeaderBytes
            + BinaryPrimitives.ReadUInt16LittleEndian(header[26..]) + BinaryPrimitives.ReadUInt16LittleEndian(header[28..]);
        bool fits = StoredLength <= file.Length - start && Length <= (double)StoredLength * ratio;
        return fits && ZipDirectory.HasSignature(header) ? start : throw Damaged(file);
    }

    /// <summary>The contents. Damage is an <see cref="InvalidDataException"/> or <see cref="EndOfStreamException"/>.</summary>
    public Stream Open(InputFile file)
    {
        Stream stored = file.OpenAt(Locate(file), StoredLength);
        return new Checked(this, Method switch
        {
            Deflated => new DeflateStream(stored, CompressionMode.Decompress),
            WithBzip2 => Bzip2.Open(stored),
            WithLzma => Lzma.OpenZipped(stored, Length),
            _ => stored,
        });
    }

    public ImageFormatException Damaged(InputFile file) =>
        new(file.Path, $"{HeaderText.Quote(Name)} is damaged in the archive. Copy or export the file again.");

    /// <summary>Ends at the stated length, and compares the checksum there.</summary>
    private sealed class Checked(ZipMember member, Stream inner) : ForwardStream
    {
        private long left = member.Length;
        private ulong crc;

        public override int Read(Span<byte> buffer)
        {
            buffer = buffer[..(int)Math.Min(buffer.Length, left)];
            inner.ReadExactly(buffer);
            (crc, left) = (Crc.Of32Bits.Compute(buffer, crc), left - buffer.Length);
            return left > 0 || crc == member.Checksum ? buffer.Length : throw new InvalidDataException("its checksum is wrong");
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }
    }
}

using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>Takes samples from a decoding stream, and words its failures as those of the file.</summary>
internal sealed class StreamDecoder(InputFile file, Stream stream) : SampleDecoder
{
    public override void Read(Span<byte> bytes)
    {
        if (Decode(bytes) < bytes.Length)
            throw file.Truncated();
    }

    public override void CheckEnd()
    {
        if (Decode(stackalloc byte[1]) > 0)
            throw TooLong(file);
    }

    public override void Dispose()
    {
        stream.Dispose();
        base.Dispose();
    }

    private int Decode(Span<byte> bytes)
    {
        try
        {
            return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new ImageFormatException(file.Path, "The stored data is damaged or truncated. Copy or export the file again.", error);
        }
    }
}

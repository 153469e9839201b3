using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>
/// The output of a package's decoder. Packages throw exceptions of many kinds for bad data. Here it is an
/// <see cref="InvalidDataException"/>, or an <see cref="EndOfStreamException"/> if it is cut short.
/// </summary>
/// <param name="open">Starts the decoder. The first read calls it, since some decoders read as they start.</param>
internal sealed class PackageStream(Func<Stream> open) : ForwardStream
{
    // The code of an IOException that the package made up, and that no disk caused.
    private const int NoSystemError = unchecked((int)0x80131620);

    private Stream? decoder;
    private bool ended;

    public override int Read(Span<byte> buffer)
    {
        if (ended || buffer.IsEmpty)
            return 0;
        try
        {
            int count = (decoder ??= open()).Read(buffer);
            ended = count <= 0;
            return Math.Max(count, 0);
        }
        catch (Exception error) when (error is not
            (IOException { HResult: not NoSystemError } or InvalidDataException or AnisoException or OutOfMemoryException))
        {
            throw new InvalidDataException("The compressed data does not decode.", error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        decoder?.Dispose();
        base.Dispose(disposing);
    }
}

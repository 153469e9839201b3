namespace Aniso.Formats.Streams;

/// <summary>
/// Input for a deflate, zlib or LZMA decoder, which takes the end of its input for the end of the data. It asks for more only if the data
/// is cut short, so here the end is an <see cref="EndOfStreamException"/>. The inner stream stays open.
/// </summary>
internal sealed class EndlessStream(Stream inner) : ForwardStream
{
    public override int Read(Span<byte> buffer) =>
        inner.Read(buffer) is int read && (read > 0 || buffer.IsEmpty) ? read : throw new EndOfStreamException();

    public override int ReadByte() => inner.ReadByte() is >= 0 and int value ? value : throw new EndOfStreamException();
}

namespace Aniso.Formats.Common;

/// <summary>
/// Input for a deflate or zlib decoder, which takes the end of its input for the end of the data. It asks for more only if the data
/// is cut short, so here the end is an <see cref="EndOfStreamException"/>. The inner stream stays open.
/// </summary>
internal sealed class EndlessStream(Stream inner) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) =>
        inner.Read(buffer, offset, count) is int read && (read > 0 || count == 0) ? read : throw new EndOfStreamException();

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

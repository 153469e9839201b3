using System.IO.Compression;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>Inflates gzip data, of any number of members, or zlib data.</summary>
internal sealed class Inflater : SampleDecoder
{
    private readonly InputFile file;
    private readonly Input input;
    private readonly Stream stream;

    public Inflater(InputFile file, long start, DataEncoding encoding)
    {
        (this.file, input) = (file, new Input(new FileCursor(file, start)));
        stream = encoding == DataEncoding.Gzip
            ? new GZipStream(input, CompressionMode.Decompress)
            : new ZLibStream(input, CompressionMode.Decompress);
    }

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, 8, ..];

    /// <summary>Up to <paramref name="count"/> bytes from the start of a file's contents, given its first bytes, gzipped or not.</summary>
    public static ReadOnlySpan<byte> Preview(ReadOnlySpan<byte> head, int count)
    {
        if (!IsGzip(head))
            return head;
        try
        {
            using var gzip = new GZipStream(new MemoryStream(head.ToArray()), CompressionMode.Decompress);
            byte[] bytes = new byte[count];
            return bytes.AsSpan(0, gzip.ReadAtLeast(bytes, count, throwOnEndOfStream: false));
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }

    public override void Read(Span<byte> bytes)
    {
        if (Inflate(bytes) < bytes.Length)
            throw file.Truncated();
    }

    public override void CheckEnd()
    {
        // GZipStream looks for another member after each. One added zero byte ends that search, so only a stream that lacks
        // its end goes on to ask for more.
        input.HasPadding = stream is GZipStream;
        if (Inflate(stackalloc byte[1]) > 0)
            throw TooLong(file);
    }

    /// <summary>Inflates all that is left and returns its length, which must not exceed <paramref name="most"/>.</summary>
    public long CountRest(long most)
    {
        input.HasPadding = stream is GZipStream;
        byte[] buffer = new byte[FileCursor.BufferSize];
        long total = 0;
        for (int count = buffer.Length; count == buffer.Length && total <= most; total += count)
            count = Inflate(buffer);
        return total <= most ? total : throw TooLong(file);
    }

    public override void Dispose()
    {
        stream.Dispose();
        input.Dispose();
        base.Dispose();
    }

    private int Inflate(Span<byte> bytes)
    {
        try
        {
            return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is InvalidDataException || (error is IOException && !input.IsReading))
        {
            // zlib's own faults, such as a call for a preset dictionary, arrive as IOException.
            throw new ImageFormatException(file.Path, "The compressed data is damaged. Copy or export the file again.", error);
        }
    }

    /// <summary>Turns a request for bytes past the end of the file into an error: .NET takes it for the end of the data.</summary>
    private sealed class Input(FileCursor cursor) : ForwardStream
    {
        public bool HasPadding { get; set; }

        public bool IsReading { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            IsReading = true;
            int read = cursor.Read(buffer);
            IsReading = false;
            if (read > 0 || buffer.IsEmpty)
                return read;
            if (!HasPadding)
                throw cursor.File.Truncated("its compressed data breaks off");
            (buffer[0], HasPadding) = (0, false);
            return 1;
        }
    }
}

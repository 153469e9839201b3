using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Streams;

/// <summary>Reads bytes, lines and words forward from a place in a file.</summary>
internal sealed class FileCursor(InputFile file, long start = 0)
{
    public const int BufferSize = 1 << 16;

    private const int LongestLine = 1 << 20;

    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(BufferSize);
    private long bufferStart = start;
    private int next, end;

    public InputFile File => file;

    public long Position
    {
        get => bufferStart + next;
        set
        {
            if (value >= bufferStart && value <= bufferStart + end)
                next = (int)(value - bufferStart);
            else
                (bufferStart, next, end) = (value, 0, 0);
        }
    }

    /// <summary>A cursor at the start of a text header, past any byte-order mark.</summary>
    public static FileCursor AtText(InputFile file)
    {
        var cursor = new FileCursor(file);
        ReadOnlySpan<byte> head = cursor.Peek();
        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
            throw new ImageFormatException(file.Path, "The header is saved as UTF-16. Save it as UTF-8 or ASCII.");
        if (!head.Contains((byte)'\n') && head.Count((byte)'\r') > 1 && !head.Contains((byte)0))
            throw new ImageFormatException(file.Path, "The header's lines end in CR alone. Save it with LF or CRLF line ends.");
        cursor.next = head.Length - HeaderText.WithoutByteOrderMark(head).Length;
        return cursor;
    }

    /// <summary>Reads at least one byte, unless the file has ended.</summary>
    public int Read(Span<byte> bytes)
    {
        ReadOnlySpan<byte> ahead = Peek();
        int count = Math.Min(ahead.Length, bytes.Length);
        ahead[..count].CopyTo(bytes);
        next += count;
        return count;
    }

    /// <summary>The next line without its LF or CRLF, as UTF-8 or failing that Latin-1; null at the end of the file.</summary>
    public string? ReadLine()
    {
        long from = Position;
        if (!SkipLine(LongestLine))
            return null;
        byte[] bytes = new byte[Position - from];
        if (from >= bufferStart)
            buffer.AsSpan((int)(from - bufferStart), bytes.Length).CopyTo(bytes);
        else
            file.ReadExactly(from, bytes);
        ReadOnlySpan<byte> line = bytes.AsSpan().TrimEnd("\r\n"u8);
        return (Utf8.IsValid(line) ? Encoding.UTF8 : Encoding.Latin1).GetString(line);
    }

    /// <summary>Moves past the next LF; false if the file had already ended.</summary>
    public bool SkipLine(long longest = long.MaxValue)
    {
        long from = Position;
        for (ReadOnlySpan<byte> ahead = Peek(); !ahead.IsEmpty; ahead = Peek())
        {
            int index = ahead.IndexOf((byte)'\n');
            next += index < 0 ? ahead.Length : index + 1;
            if (Position - from > longest)
                throw new ImageFormatException(file.Path, "The header is damaged: it has a line of over a megabyte.");
            if (index >= 0)
                break;
        }

        return Position > from;
    }

    /// <summary>The next byte that is not white space, or -1 at the end of the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int ReadVisible()
    {
        while (next < end || !Peek().IsEmpty)
        {
            if (buffer[next++] > ' ')
                return buffer[next - 1];
        }

        return -1;
    }

    /// <summary>The next word, cut to the length of <paramref name="word"/>; empty at the end of the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<byte> ReadWord(Span<byte> word)
    {
        if (ReadVisible() < 0)
            return [];
        int length = 0;
        for (next--; (next < end || !Peek().IsEmpty) && buffer[next] > ' '; next++)
        {
            if (length < word.Length)
                word[length++] = buffer[next];
        }

        return word[..length];
    }

    private ReadOnlySpan<byte> Peek()
    {
        if (next == end)
        {
            (bufferStart, next) = (Position, 0);
            end = file.Read(bufferStart, buffer);
        }

        return buffer.AsSpan(next, end - next);
    }
}

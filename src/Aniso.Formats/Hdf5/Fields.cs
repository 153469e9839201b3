using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace Aniso.Formats.Hdf5;

/// <summary>Takes the little-endian fields of one structure in order. Reading past its end is damage.</summary>
/// <param name="file">The file, which sets the widths of addresses and lengths.</param>
/// <param name="bytes">The structure.</param>
internal sealed class Fields(Hdf5File file, ArraySegment<byte> bytes)
{
    /// <summary>A field of all ones: no address, or an unlimited length.</summary>
    public const long Undefined = -1;

    private int at;

    public int Left => bytes.Count - at;

    /// <summary>The bytes that a count of up to <paramref name="most"/> takes.</summary>
    public static int WidthOf(long most) => BitOperations.Log2((ulong)most) / 8 + 1;

    public static long PadTo8(long length) => (length + 7) & ~7L;

    public ArraySegment<byte> Bytes(long count)
    {
        Hdf5File.Require(count >= 0 && count <= Left, "a structure is shorter than its fields");
        at += (int)count;
        return bytes.Slice(at - (int)count, (int)count);
    }

    public Fields Take(long count) => new(file, Bytes(count));

    /// <summary>A second cursor over what is left.</summary>
    public Fields Copy() => new(file, bytes[at..]);

    public Fields Skip(long count)
    {
        Bytes(count);
        return this;
    }

    public int Byte() => Bytes(1)[0];

    public int UInt16() => (int)Number(2);

    public long UInt32() => Number(4);

    /// <summary>A number of up to eight bytes. Those beyond 2⁶³ come out negative.</summary>
    public long Number(int width)
    {
        Hdf5File.Require(width is >= 0 and <= 8, "a number has more than 8 bytes");
        Span<byte> wide = stackalloc byte[8];
        wide.Clear();
        Bytes(width).AsSpan().CopyTo(wide);
        return BinaryPrimitives.ReadInt64LittleEndian(wide);
    }

    public long Address() => NumberOrUndefined(file.AddressBytes);

    public long Length() => NumberOrUndefined(file.LengthBytes);

    /// <summary>Text in a field of this length, up to any zero byte.</summary>
    public string Text(long length)
    {
        ReadOnlySpan<byte> text = Bytes(length);
        return Encoding.UTF8.GetString(text.IndexOf((byte)0) is >= 0 and int end ? text[..end] : text);
    }

    private long NumberOrUndefined(int width) =>
        Number(width) is var value && width < 8 && value == (1L << 8 * width) - 1 ? Undefined : value;
}

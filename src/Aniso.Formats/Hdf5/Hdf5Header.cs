using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Hdf5;

/// <summary>
/// All of a new file that comes before the samples of its one contiguous dataset: the superblock, then a header for each group on the way
/// and one for the dataset. It uses the structures of HDF5 1.8, which need no trees or heaps.
/// </summary>
internal static class Hdf5Header
{
    private const int SuperblockBytes = 48, Alignment = 64;

    // A message has 16 bits for its length, which includes the attribute's name, type and shape.
    private const int LargestValue = 65_000;

    private static byte[] Nowhere => Number(Fields.Undefined, 8);

    public static bool Fits(object value) => Encode(value).Data.Length <= LargestValue;

    /// <param name="info">The image.</param>
    /// <param name="names">The groups, outermost first, and then the dataset.</param>
    public static byte[] Build(ImageInfo info, string[] names)
    {
        // No length depends on an address, so each header can be measured by making it once with none.
        long dataBytes = info.SampleCount * info.SampleType.Size();
        List<byte> headers = [];
        foreach (string name in names)
            headers.AddRange(Group(name, SuperblockBytes + headers.Count + Group(name, 0).Length));
        int start = (SuperblockBytes + headers.Count + Dataset(info, 0, dataBytes).Length + Alignment - 1) / Alignment * Alignment;
        headers.AddRange(Dataset(info, start, dataBytes));

        // Version 2, with addresses and lengths of 8 bytes; then the base, no extension, the end of the file and the root group.
        byte[] addresses = [.. Number(0, 8), .. Nowhere, .. Number(start + dataBytes, 8), .. Number(SuperblockBytes, 8)];
        byte[] superblock = WithChecksum([.. Hdf5File.Signature, 2, 8, 8, 0, .. addresses]);
        return [.. superblock, .. headers, .. new byte[start - SuperblockBytes - headers.Count]];
    }

    private static byte[] Group(string member, long address)
    {
        const byte TwoByteLength = 1, StatesCharacterSet = 16, Utf8 = 1;
        byte[] name = Encoding.UTF8.GetBytes(member);
        return Header(
            (Message.LinkInfo, [0, 0, .. Nowhere, .. Nowhere]),
            (Message.GroupInfo, [0, 0]),
            (Message.Link, [1, TwoByteLength | StatesCharacterSet, Utf8, .. Number(name.Length, 2), .. name, .. Number(address, 8)]));
    }

    private static byte[] Dataset(ImageInfo info, long address, long bytes)
    {
        const byte Contiguous = 1, AllocatedLate = 2, FilledIfSet = 8;
        return Header(
        [
            (Message.Dataspace, Shape(info.GetShape())),
            (Message.Datatype, Datatype.Encode(info.SampleType)),
            (Message.FillValue, [3, AllocatedLate | FilledIfSet]),
            (Message.Layout, [3, Contiguous, .. Number(address, 8), .. Number(bytes, 8)]),
            (Message.AttributeInfo, [0, 0, .. Nowhere, .. Nowhere]),
            .. ImageAttributes.List(info).Select(attribute => (Message.Attribute, Attribute(attribute.Name, attribute.Value))),
        ]);
    }

    private static byte[] Attribute(string name, object value)
    {
        (byte[] type, byte[] shape, byte[] data) = Encode(value);
        byte[] lengths = [.. Number(name.Length + 1, 2), .. Number(type.Length, 2), .. Number(shape.Length, 2)];
        return [3, 0, .. lengths, 0, .. Encoding.ASCII.GetBytes(name), 0, .. type, .. shape, .. data];
    }

    private static (byte[] Type, byte[] Shape, byte[] Data) Encode(object value)
    {
        const byte Version1 = 0x10, Utf8EndedByZero = 0x10;
        switch (value)
        {
            case byte[] bytes:
                return (Datatype.Encode(SampleType.UInt8), Shape(bytes.Length), bytes);
            case double[] numbers:
                byte[] bits = [.. numbers.SelectMany(number => Number(BitConverter.DoubleToInt64Bits(number), 8))];
                return (Datatype.Encode(SampleType.Float64), Shape(numbers.Length), bits);
            case string[] texts:
                byte[][] encoded = Array.ConvertAll(texts, Encoding.UTF8.GetBytes);
                int width = encoded.Max(text => text.Length) + 1;
                byte[] padded = [.. encoded.SelectMany(text => text.Concat(new byte[width - text.Length])).Take(LargestValue + 1)];
                return ([Version1 | Datatype.Text, Utf8EndedByZero, 0, 0, .. Number(width, 4)], Shape(texts.Length), padded);
            default:
                return Encode(new[] { (string)value }) with { Shape = Shape() };
        }
    }

    private static byte[] Shape(params int[] lengths) =>
        [2, (byte)lengths.Length, 0, (byte)(lengths.Length == 0 ? 0 : 1), .. lengths.SelectMany(length => Number(length, 8))];

    private static byte[] Header(params (Message Kind, byte[] Body)[] messages)
    {
        const byte LengthInFourBytes = 2;
        byte[] all =
            [.. messages.SelectMany(message => (byte[])[(byte)message.Kind, .. Number(message.Body.Length, 2), 0, .. message.Body])];
        return WithChecksum([.. "OHDR"u8, 2, LengthInFourBytes, .. Number(all.Length, 4), .. all]);
    }

    private static byte[] WithChecksum(byte[] bytes) => [.. bytes, .. Number(Checksums.Lookup3(bytes), Hdf5File.ChecksumBytes)];

    private static byte[] Number(long value, int width)
    {
        byte[] bytes = new byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        return bytes[..width];
    }
}

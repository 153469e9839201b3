using System.Buffers.Binary;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nifti;

/// <summary>A field's offset and the width of one element, in NIfTI-1 and in NIfTI-2.</summary>
internal readonly record struct NiftiField(int Offset1, int Width1, int Offset2, int Width2, int Count = 1)
{
    public static NiftiField DimInfo => new(39, 1, 524, 1);

    public static NiftiField Dim => new(40, 2, 16, 8, 8);

    public static NiftiField IntentParameters => new(56, 4, 80, 8, 3);

    public static NiftiField IntentCode => new(68, 2, 504, 4);

    public static NiftiField Datatype => new(70, 2, 12, 2);

    public static NiftiField Bitpix => new(72, 2, 14, 2);

    public static NiftiField SliceStart => new(74, 2, 224, 8);

    public static NiftiField Pixdim => new(76, 4, 104, 8, 8);

    /// <summary>A float in NIfTI-1, but an integer in NIfTI-2.</summary>
    public static NiftiField VoxOffset => new(108, 4, 168, 8);

    /// <summary>scl_slope and scl_inter.</summary>
    public static NiftiField Scale => new(112, 4, 176, 8, 2);

    public static NiftiField SliceEnd => new(120, 2, 232, 8);

    public static NiftiField SliceCode => new(122, 1, 496, 4);

    public static NiftiField Units => new(123, 1, 500, 4);

    /// <summary>cal_max and cal_min.</summary>
    public static NiftiField DisplayRange => new(124, 4, 192, 8, 2);

    /// <summary>slice_duration and toffset.</summary>
    public static NiftiField Timing => new(132, 4, 208, 8, 2);

    /// <summary>descrip and aux_file.</summary>
    public static NiftiField Description => new(148, 1, 240, 1, 104);

    /// <summary>qform_code and sform_code.</summary>
    public static NiftiField FormCodes => new(252, 2, 344, 4, 2);

    /// <summary>Analyze's originator, which lies where NIfTI has its forms.</summary>
    public static NiftiField SpmOrigin => new(253, 2, 0, 0, 3);

    /// <summary>quatern_b, c and d, then qoffset_x, y and z.</summary>
    public static NiftiField Qform => new(256, 4, 352, 8, 6);

    /// <summary>srow_x, y and z.</summary>
    public static NiftiField Sform => new(280, 4, 400, 8, 12);

    public static NiftiField IntentName => new(328, 1, 508, 1, 16);
}

/// <summary>The fixed part of a NIfTI-1, NIfTI-2 or Analyze 7.5 header, in either byte order.</summary>
internal sealed class NiftiHeader(byte[] bytes, bool bigEndian)
{
    public const int Size1 = 348, Size2 = 540;

    public byte[] Bytes => bytes;

    public bool BigEndian => bigEndian;

    public bool IsVersion2 => bytes.Length == Size2;

    public bool IsAnalyze => !IsVersion2 && Magic is not [(byte)'n', (byte)'i' or (byte)'+', (byte)'1', 0, ..];

    /// <summary>Whether the data follows in the same file.</summary>
    public bool IsSingleFile => !IsAnalyze && Magic[1] == '+';

    /// <summary>Whether the signature of NIfTI-2, which shows changes to line ends, is whole.</summary>
    public bool HasValidMagic => !IsVersion2
        || Magic is [(byte)'n', (byte)'i' or (byte)'+', (byte)'2', 0, 13 or 0, 10 or 0, 26 or 0, 10 or 0];

    private Span<byte> Magic => IsVersion2 ? bytes.AsSpan(4, 8) : bytes.AsSpan(344);

    /// <summary>An empty little-endian header.</summary>
    public static NiftiHeader Create(bool version2, bool singleFile)
    {
        var header = new NiftiHeader(new byte[version2 ? Size2 : Size1], bigEndian: false);
        BinaryPrimitives.WriteInt32LittleEndian(header.Bytes, header.Bytes.Length);
        (version2 ? "n+2\0\r\n\u001A\n"u8 : "n+1\0"u8).CopyTo(header.Magic);
        header.Magic[1] = (byte)(singleFile ? '+' : 'i');
        return header;
    }

    /// <summary>The length and byte order that a header's first four bytes give; length 0 if they start no header.</summary>
    public static (int Length, bool BigEndian) Identify(ReadOnlySpan<byte> head) => head.Length < 4 ? default
        : BinaryPrimitives.ReadInt32LittleEndian(head) is (Size1 or Size2) and int little ? (little, false)
        : BinaryPrimitives.ReadInt32BigEndian(head) is (Size1 or Size2) and int big ? (big, true)
        : default;

    public long Integer(NiftiField field, int index = 0)
    {
        ReadOnlySpan<byte> element = Element(field, index);
        long value = element.Length == 1 ? element[0] : (sbyte)element[bigEndian ? 0 : ^1];
        for (int i = 1; i < element.Length; i++)
            value = value << 8 | element[bigEndian ? i : ^(i + 1)];
        return value;
    }

    public double Real(NiftiField field, int index = 0) =>
        IsVersion2 ? BitConverter.Int64BitsToDouble(Integer(field, index)) : BitConverter.Int32BitsToSingle((int)Integer(field, index));

    /// <summary>A length or a time, as the decimal number that it was most likely made from.</summary>
    public double Measure(NiftiField field, int index) => IsVersion2 ? Real(field, index) : Placement.Widen((float)Real(field, index));

    public void SetInteger(NiftiField field, int index, long value)
    {
        Span<byte> element = Element(field, index);
        for (int i = 0; i < element.Length; i++, value >>= 8)
            element[bigEndian ? ^(i + 1) : i] = (byte)value;
    }

    public void SetReal(NiftiField field, int index, double value) =>
        SetInteger(field, index, IsVersion2 ? BitConverter.DoubleToInt64Bits(value) : BitConverter.SingleToInt32Bits((float)value));

    /// <summary>Takes over fields from a header of any version. Only real numbers are four bytes wide in NIfTI-1.</summary>
    public void CopyFrom(NiftiHeader other, params ReadOnlySpan<NiftiField> fields)
    {
        foreach (NiftiField field in fields)
        {
            for (int i = 0; i < field.Count; i++)
            {
                if (field.Width1 == 4)
                    SetReal(field, i, other.Real(field, i));
                else
                    SetInteger(field, i, other.Integer(field, i));
            }
        }
    }

    private Span<byte> Element(NiftiField field, int index) => IsVersion2
        ? bytes.AsSpan(field.Offset2 + index * field.Width2, field.Width2)
        : bytes.AsSpan(field.Offset1 + index * field.Width1, field.Width1);
}

using System.Buffers.Binary;
using Aniso.Formats.Space;

namespace Aniso.Formats.Mrc;

/// <summary>The byte offsets of an MRC2014 header's fields. Those that concern axes hold three values.</summary>
internal enum MrcField
{
    Size = 0,
    Mode = 12,
    Start = 16,
    Grid = 28,
    CellLengths = 40,
    CellAngles = 52,
    Axes = 64,

    /// <summary>Minimum, maximum and mean.</summary>
    Statistics = 76,
    SpaceGroup = 88,
    ExtendedLength = 92,
    ExtendedType = 104,
    Version = 108,
    ImodStamp = 152,
    ImodFlags = 156,
    Origin = 196,
    Signature = 208,
    MachineStamp = 212,
    Deviation = 216,
}

/// <summary>The first 1024 bytes of an MRC file, in either byte order.</summary>
internal sealed class MrcHeader(byte[] bytes, bool bigEndian)
{
    public const int Length = 1024;

    private const int Imod = 1146047817;

    public byte[] Bytes => bytes;

    public bool BigEndian => bigEndian;

    public double SampleCount => (double)(uint)Integer(MrcField.Size) * (uint)Integer(MrcField.Size, 1) * (uint)Integer(MrcField.Size, 2);

    public bool IsFromImod => Integer(MrcField.ImodStamp) == Imod;

    /// <summary>Space groups from 401 on mark a stack of volumes.</summary>
    public bool IsVolumeStack => Integer(MrcField.SpaceGroup) is >= 401 and <= 630;

    /// <summary>The cell's axis, 0 to 2, for columns, rows and sections; null if the header does not name each once.</summary>
    public int[]? CellAxes =>
        (int[])[Integer(MrcField.Axes) - 1, HasInvertedRows ? 1 : Integer(MrcField.Axes, 1) - 1, Integer(MrcField.Axes, 2) - 1] is var axes
        && axes.Contains(0) && axes.Contains(1) && axes.Contains(2) ? axes : null;

    /// <summary>IMOD and SerialEM mark rows that are stored from the top down by the axis -2.</summary>
    public bool HasInvertedRows => Integer(MrcField.Axes, 1) == -2;

    /// <summary>Whether the header has one of MRC2014's versions, 20140 and on.</summary>
    public bool IsMrc2014 => Integer(MrcField.Version) is >= 20140 and <= 20149;

    /// <summary>Takes the byte order in which the header makes sense: many programs write no machine stamp, or a wrong one.</summary>
    public static MrcHeader Parse(byte[] bytes)
    {
        MrcHeader little = new(bytes, bigEndian: false), big = new(bytes, bigEndian: true);
        return little.Doubt() <= big.Doubt() ? little : big;
    }

    public int Integer(MrcField field, int index = 0) => bigEndian
        ? BinaryPrimitives.ReadInt32BigEndian(Word(field, index))
        : BinaryPrimitives.ReadInt32LittleEndian(Word(field, index));

    public double Real(MrcField field, int index) => Placement.Widen(BitConverter.Int32BitsToSingle(Integer(field, index)));

    public void SetIntegers(MrcField field, params ReadOnlySpan<int> values)
    {
        for (int i = 0; i < values.Length; i++)
            BinaryPrimitives.WriteInt32LittleEndian(Word(field, i), bigEndian ? BinaryPrimitives.ReverseEndianness(values[i]) : values[i]);
    }

    public void SetReals(MrcField field, params double[] values) =>
        SetIntegers(field, Array.ConvertAll(values, value => BitConverter.SingleToInt32Bits((float)value)));

    public Span<byte> Word(MrcField field, int index = 0) => bytes.AsSpan((int)field + 4 * index, 4);

    private double Doubt() =>
        ((uint)Integer(MrcField.Mode) > 0xFFFF ? 1000 : 0) + (CellAxes is null ? 500 : 0) + Math.Log2(SampleCount + 1);
}

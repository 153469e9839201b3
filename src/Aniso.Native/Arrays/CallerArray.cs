using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Aniso.Native.Arrays;

/// <summary>An array in the caller's memory, with any strides. Other classes touch it only through the spans given here.</summary>
internal sealed unsafe class CallerArray
{
    private const int Axes = 5;

    private readonly byte* data;
    private readonly long[] shape, strides;
    private readonly string type;
    private byte[] packed = [];

    /// <summary>Only copies the description. A fault in it must wait for <see cref="Check"/>, on the job's own thread.</summary>
    public CallerArray(Struct* array)
    {
        (Name, type) = (Exports.ToText(array->Name), Exports.ToText(array->Type));
        data = array->Data;
        shape = new Span<long>(array->Shape, Axes).ToArray();
        strides = new Span<long>(array->Strides, Axes).ToArray();
    }

    private CallerArray(CallerArray whole, byte* start, long[] shape, long[] strides)
    {
        (Name, type, this.shape, this.strides) = (whole.Name, whole.type, shape, strides);
        data = start;
    }

    public string Name { get; }

    /// <summary>False for an array that only stands for one which lies elsewhere.</summary>
    public bool HasSamples => data is not null;

    /// <summary>The size and sample type, once they are checked.</summary>
    public ImageInfo Info { get; private set; } = null!;

    private int SampleBytes => Info.SampleType.Size();

    private long RowBytes => shape[3] * shape[4] * SampleBytes;

    private bool HasPackedRows => (shape[4] == 1 || strides[4] == SampleBytes) && (shape[3] == 1 || strides[3] == shape[4] * SampleBytes);

    public CallerArray Check()
    {
        if (!Enum.TryParse(type, ignoreCase: true, out SampleType known) || !Enum.IsDefined(known))
            throw new OptionException(Name, $"has the type {type}. It needs integers of 8 to 64 bits, or floats of 16 to 64");
        if (Array.Exists(shape, length => length is < 1 or > int.MaxValue) || shape[3] * shape[4] > int.MaxValue / sizeof(double))
            throw new OptionException(Name, "is empty, or has more than 2²⁸ samples in a row or 2³¹ along another axis");
        Info = new ImageInfo((int)shape[3], (int)shape[2], (int)shape[1], (int)shape[4], (int)shape[0]) { SampleType = known };
        return this;
    }

    /// <summary>A part of the array, in the same memory.</summary>
    public CallerArray View(Extent part, bool swapsTimeAndDepth)
    {
        if (!Extent.Of(Info).Contains(part))
            throw new InvalidOperationException($"{part} lies outside the array.");
        int[] order = swapsTimeAndDepth ? [1, 0, 2, 3] : [0, 1, 2, 3];
        byte* start = Locate(new Rows(part.Time.Start, part.Z.Start, part.Y.Start, 1)) + part.X.Start * strides[3];
        long[] lengths = [.. order.Select(axis => part[axis].Length), shape[4]];
        return new CallerArray(this, start, lengths, [.. order.Select(axis => strides[axis]), strides[4]]).Check();
    }

    /// <summary>Some rows, one after another: the caller's own bytes where they lie so, and else a copy until the next call.</summary>
    public ReadOnlySpan<byte> Read(Rows rows)
    {
        Span<byte> bytes = BeginWriting(rows);
        if (!IsPacked(rows))
            Copy(rows, toCaller: false);
        return bytes;
    }

    /// <summary>The bytes to fill before <see cref="FinishWriting"/>.</summary>
    public Span<byte> BeginWriting(Rows rows)
    {
        if ((ulong)rows.Time >= (ulong)shape[0] || (ulong)rows.Z >= (ulong)shape[1] || rows.Y < 0 || rows.Count > shape[2] - rows.Y)
            throw new InvalidOperationException($"{rows} lie outside the array.");
        int length = checked((int)(rows.Count * RowBytes));
        if (IsPacked(rows))
            return new Span<byte>(Locate(rows), length);
        if (packed.Length < length)
            packed = new byte[length];
        return packed.AsSpan(0, length);
    }

    public void FinishWriting(Rows rows)
    {
        if (!IsPacked(rows))
            Copy(rows, toCaller: true);
    }

    private static void Copy<T>(byte* from, long fromStep, byte* to, long toStep, long count) where T : unmanaged
    {
        for (long i = 0; i < count; i++, from += fromStep, to += toStep)
            Unsafe.WriteUnaligned(to, Unsafe.ReadUnaligned<T>(from));
    }

    private bool IsPacked(Rows rows) => HasPackedRows && (rows.Count == 1 || strides[2] == RowBytes);

    private byte* Locate(Rows rows) => data + rows.Time * strides[0] + rows.Z * strides[1] + rows.Y * strides[2];

    private void Copy(Rows rows, bool toCaller)
    {
        int size = SampleBytes;
        delegate*<byte*, long, byte*, long, long, void> copy =
            size == 1 ? &Copy<byte> : size == 2 ? &Copy<ushort> : size == 4 ? &Copy<uint> : &Copy<ulong>;
        fixed (byte* start = packed)
        {
            for (int y = 0; y < rows.Count; y++)
            {
                for (int channel = 0; channel < shape[4]; channel++)
                {
                    byte* theirs = Locate(rows) + y * strides[2] + channel * strides[4], ours = start + y * RowBytes + channel * size;
                    if (toCaller)
                        copy(ours, shape[4] * size, theirs, strides[3], shape[3]);
                    else
                        copy(theirs, strides[3], ours, shape[4] * size, shape[3]);
                }
            }
        }
    }

    /// <summary>aniso_array of C/aniso.h.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Struct
    {
        public byte* Name, Type, Data;
        public fixed long Shape[Axes], Strides[Axes];
    }
}

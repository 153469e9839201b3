using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Aniso.Formats.Codecs;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Hdf5;

/// <summary>
/// HDF5's scale-offset filter. A chunk holds its least value, and for each sample the distance from that in as few bits as will do.
/// Floats are first rounded to a number of decimal places.
/// </summary>
internal sealed class ScaleOffset
{
    private const int HeaderBytes = 21, LeastAt = 5, DecimalScaling = 0;

    private readonly int size, factor, count;
    private readonly bool isFloat, bigEndian;
    private readonly ulong? fill;

    /// <param name="values">
    /// The kind of scaling and its factor; the number, class, size, sign and byte order of the samples; and any fill value after a flag.
    /// </param>
    /// <param name="sampleSize">The bytes of the dataset's samples.</param>
    public ScaleOffset(int[] values, int sampleSize)
    {
        Hdf5File.Require(values.Length >= 10 && values[4] == sampleSize && values[2] > 0, "its scale-offset filter does not fit");
        (factor, count, isFloat, size, bigEndian) = (values[1], values[2], values[3] == 1, sampleSize, values[6] == 1);
        fill = values[7] == 1 ? (uint)values[8] | (ulong)values[9] << 32 : null;
        if (isFloat && (values[0] != DecimalScaling || size < sizeof(float)))
            throw Hdf5File.Unsupported("this kind of scale-offset filter");
    }

    public ArraySegment<byte> Decode(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        if (!isFloat && factor == 8 * size)
            return input;
        int bits = input.Count >= HeaderBytes ? BinaryPrimitives.ReadInt32LittleEndian(input) : -1;
        if (bits < 0 || bits > 8 * size || (long)count * size > limit || (long)count * bits > 8L * (input.Count - HeaderBytes))
            throw new InvalidDataException("its scale-offset data does not fit its size");
        ulong least = BinaryPrimitives.ReadUInt64LittleEndian(input.AsSpan(LeastAt));
        ReadOnlySpan<byte> packed = input.AsSpan(HeaderBytes);
        ArraySegment<byte> output = ReusedBuffer.Reserve(ref buffer, count * size);
        if (bits == 8 * size)
            packed[..output.Count].CopyTo(output);
        else
            Unpack(packed, bits, least, output);
        if (bigEndian)
            SampleCopy.Swap(output, output, size);
        return output;
    }

    /// <summary>Gives little-endian samples. A distance with every bit set stands for the fill value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack(ReadOnlySpan<byte> packed, int bits, ulong least, Span<byte> samples)
    {
        (ulong mask, double scale) = ((1UL << bits) - 1, Math.Pow(10, factor));
        float leastSingle = BitConverter.UInt32BitsToSingle((uint)least);
        UInt128 window = 0;
        for (int at = 0, next = 0, held = 0; at < samples.Length;)
        {
            for (; held < bits; held += 8)
                window = window << 8 | packed[next++];
            ulong distance = (ulong)(window >> (held -= bits)) & mask;
            ulong sample = distance == mask && fill is { } given ? given
                : !isFloat ? least + distance
                : size == sizeof(float) ? BitConverter.SingleToUInt32Bits(distance / (float)scale + leastSingle)
                : BitConverter.DoubleToUInt64Bits(distance / scale + BitConverter.UInt64BitsToDouble(least));
            for (int i = 0; i < size; i++)
                samples[at++] = (byte)(sample >> 8 * i);
        }
    }
}

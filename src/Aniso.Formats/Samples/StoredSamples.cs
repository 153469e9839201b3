using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Aniso.Formats.Samples;

/// <summary>Converts between stored samples and values.</summary>
internal static class StoredSamples
{
    /// <summary>What most formats can store.</summary>
    public static SampleType[] AllButFloat16 =>
    [
        SampleType.UInt8, SampleType.Int8, SampleType.UInt16, SampleType.Int16, SampleType.UInt32, SampleType.Int32,
        SampleType.UInt64, SampleType.Int64, SampleType.Float32, SampleType.Float64,
    ];

    public static int Size(this SampleType type) => type switch
    {
        SampleType.UInt8 or SampleType.Int8 => 1,
        SampleType.UInt16 or SampleType.Int16 or SampleType.Float16 => 2,
        SampleType.UInt32 or SampleType.Int32 or SampleType.Float32 => 4,
        _ => 8,
    };

    public static bool IsInteger(this SampleType type) => type is not (SampleType.Float16 or SampleType.Float32 or SampleType.Float64);

    public static bool IsLongInteger(this SampleType type) => type is SampleType.Int64 or SampleType.UInt64;

    public static bool IsSigned(this SampleType type) =>
        type is not (SampleType.UInt8 or SampleType.UInt16 or SampleType.UInt32 or SampleType.UInt64);

    public static string Name(this SampleType type) => type.ToString().ToLowerInvariant();

    public static void Decode<T>(ReadOnlySpan<byte> stored, SampleType type, ValueScale? scale, Span<T> values)
        where T : struct, IFloatingPointIeee754<T>
    {
        switch (type)
        {
            case SampleType.UInt8: Decode<byte, T>(stored, scale, values); break;
            case SampleType.Int8: Decode<sbyte, T>(stored, scale, values); break;
            case SampleType.UInt16: Decode<ushort, T>(stored, scale, values); break;
            case SampleType.Int16: Decode<short, T>(stored, scale, values); break;
            case SampleType.UInt32: Decode<uint, T>(stored, scale, values); break;
            case SampleType.Int32: Decode<int, T>(stored, scale, values); break;
            case SampleType.UInt64: Decode<ulong, T>(stored, scale, values); break;
            case SampleType.Int64: Decode<long, T>(stored, scale, values); break;
            case SampleType.Float16: Decode<Half, T>(stored, scale, values); break;
            case SampleType.Float32: Decode<float, T>(stored, scale, values); break;
            default: Decode<double, T>(stored, scale, values); break;
        }
    }

    /// <summary>Stores values, rounding halves to even for integer types.</summary>
    /// <returns>How many were clipped to the type's range, and whether a NaN met an integer type.</returns>
    public static (int Clipped, bool LostNaN) Encode<T>(ReadOnlySpan<T> values, SampleType type, ValueScale? scale, Span<byte> stored)
        where T : struct, IFloatingPointIeee754<T> => type switch
        {
            SampleType.UInt8 => Encode<T, byte>(values, scale, round: true, stored),
            SampleType.Int8 => Encode<T, sbyte>(values, scale, round: true, stored),
            SampleType.UInt16 => Encode<T, ushort>(values, scale, round: true, stored),
            SampleType.Int16 => Encode<T, short>(values, scale, round: true, stored),
            SampleType.UInt32 => Encode<T, uint>(values, scale, round: true, stored),
            SampleType.Int32 => Encode<T, int>(values, scale, round: true, stored),
            SampleType.UInt64 => Encode<T, ulong>(values, scale, round: true, stored),
            SampleType.Int64 => Encode<T, long>(values, scale, round: true, stored),
            SampleType.Float16 => Encode<T, Half>(values, scale, round: false, stored),
            SampleType.Float32 => Encode<T, float>(values, scale, round: false, stored),
            _ => Encode<T, double>(values, scale, round: false, stored),
        };

    /// <summary>Turns int64 into uint64 or back, exactly. A sample with its top bit set fits only its own type, and is clipped.</summary>
    /// <returns>How many were clipped.</returns>
    public static int ChangeSignedness(ReadOnlySpan<byte> source, SampleType wanted, Span<byte> stored)
    {
        ReadOnlySpan<long> from = MemoryMarshal.Cast<byte, long>(source);
        Span<long> to = MemoryMarshal.Cast<byte, long>(stored);
        long nearest = wanted.IsSigned() ? long.MaxValue : 0;
        int clipped = 0;
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = from[i] < 0 ? nearest : from[i];
            clipped += from[i] < 0 ? 1 : 0;
        }

        return clipped;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Decode<TStored, T>(ReadOnlySpan<byte> bytes, ValueScale? scale, Span<T> values)
        where TStored : struct, INumber<TStored>
        where T : struct, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<TStored> stored = MemoryMarshal.Cast<byte, TStored>(bytes)[..values.Length];
        if (scale is (double slope, double intercept))
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = T.CreateTruncating(double.CreateTruncating(stored[i]) * slope + intercept);
        }
        else
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = T.CreateTruncating(stored[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int, bool) Encode<T, TStored>(ReadOnlySpan<T> values, ValueScale? scale, bool round, Span<byte> bytes)
        where T : struct, IFloatingPointIeee754<T>
        where TStored : struct, INumber<TStored>, IMinMaxValue<TStored>
    {
        Span<TStored> stored = MemoryMarshal.Cast<byte, TStored>(bytes)[..values.Length];
        double min = double.CreateTruncating(TStored.MinValue), max = double.CreateTruncating(TStored.MaxValue);
        (double slope, double intercept) = scale ?? new ValueScale(1, 0);
        bool scaled = scale.HasValue, lostNaN = false;
        int clipped = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = double.CreateTruncating(values[i]);
            if (scaled)
                value = (value - intercept) / slope;
            if (round)
                value = Math.Round(value);
            if (!(value >= min && value <= max) && (round || double.IsFinite(value)))
            {
                lostNaN |= double.IsNaN(value);
                value = value < min ? min : max;
                clipped++;
            }

            stored[i] = TStored.CreateTruncating(value);
        }

        return (clipped, lostNaN);
    }
}

using System.Numerics;
using System.Runtime.InteropServices;

namespace Aniso.Images;

/// <summary>Converts between a caller's numbers and single precision. The rounding is that of the file writers.</summary>
internal static class SampleConversion
{
    public static SampleType TypeOf<T>(string parameter)
        where T : unmanaged => default(T) switch
        {
            byte => SampleType.UInt8,
            sbyte => SampleType.Int8,
            ushort => SampleType.UInt16,
            short => SampleType.Int16,
            uint => SampleType.UInt32,
            int => SampleType.Int32,
            ulong => SampleType.UInt64,
            long => SampleType.Int64,
            Half => SampleType.Float16,
            float => SampleType.Float32,
            double => SampleType.Float64,
            _ => throw new ArgumentException(
                $"{typeof(T)} is no sample type. Use an integer of 8, 16, 32 or 64 bits, Half, float or double.", parameter),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Load<T>(ReadOnlySpan<T> samples, Span<float> values)
        where T : unmanaged, INumber<T>
    {
        if (typeof(T) == typeof(float))
        {
            MemoryMarshal.Cast<T, float>(samples).CopyTo(values);
            return;
        }

        for (int i = 0; i < samples.Length; i++)
            values[i] = float.CreateTruncating(samples[i]);
    }

    /// <summary>Rounds halves to even and clips. Floating-point types keep NaN and infinities; an integer type must get no NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store<T>(ReadOnlySpan<float> values, Span<T> samples)
        where T : unmanaged, INumber<T>
    {
        if (typeof(T) == typeof(float))
        {
            values.CopyTo(MemoryMarshal.Cast<T, float>(samples));
            return;
        }

        float largestHalf = (float)Half.MaxValue;
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i];
            if (typeof(T) == typeof(Half))
                value = float.IsFinite(value) ? Math.Clamp(value, -largestHalf, largestHalf) : value;
            else if (typeof(T) != typeof(double))
                value = MathF.Round(value);
            samples[i] = T.CreateSaturating(value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HasNaN(ReadOnlySpan<float> values)
    {
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        foreach (Vector<float> vector in vectors)
        {
            if (Vector.IsNaN(vector).As<float, int>() != Vector<int>.Zero)
                return true;
        }

        // Unlike ==, Contains takes NaN to equal NaN.
        return values[(vectors.Length * Vector<float>.Count)..].Contains(float.NaN);
    }
}

namespace Aniso.Formats.Nifti;

/// <summary>The numbers by which NIfTI names sample types, intents and units.</summary>
internal static class NiftiCodes
{
    public const int Rgb24 = 128, Rgba32 = 2304;

    public const int Label = 1002, NeuroName = 1003;

    public const int SymmetricMatrix = 1005, Displacement = 1006, Vector = 1007, RgbVector = 2003, RgbaVector = 2004;

    /// <summary>NIfTI has the lower triangle, xx xy yy xz yz zz. This permutation is its own inverse.</summary>
    public static int[] TensorOrder => [0, 1, 3, 2, 4, 5];

    public static int Datatype(SampleType type) => type switch
    {
        SampleType.UInt8 => 2,
        SampleType.Int16 => 4,
        SampleType.Int32 => 8,
        SampleType.Float32 => 16,
        SampleType.Float64 => 64,
        SampleType.Int8 => 256,
        SampleType.UInt16 => 512,
        SampleType.UInt32 => 768,
        SampleType.Int64 => 1024,
        SampleType.UInt64 => 1280,
        _ => throw new ArgumentOutOfRangeException(nameof(type)),
    };

    public static string? LengthUnit(long units) => (units & 7) switch { 1 => "m", 2 => "mm", 3 => "um", _ => null };

    public static string? TimeUnit(long units) =>
        (units & 56) switch { 8 => "s", 16 => "ms", 24 => "us", 32 => "Hz", 40 => "ppm", 48 => "rad/s", _ => null };

    /// <summary>The code of a unit of length or time; 0 if NIfTI has none for it.</summary>
    public static int Unit(string? unit, bool ofTime)
    {
        for (int code = 1; code < 7 && unit is not null; code++)
        {
            if (unit == (ofTime ? TimeUnit(8 * code) : LengthUnit(code)))
                return ofTime ? 8 * code : code;
        }

        return 0;
    }
}

namespace Aniso.Engine;

/// <summary>The least and greatest value of an image, and how many holes it has.</summary>
internal readonly record struct ValueRange(double Min, double Max, long Holes)
{
    /// <summary>Single precision holds every integer up to this one.</summary>
    public const double SingleLimit = 1 << 24;

    public bool HasHoles => Holes > 0;

    public double Extent => Max > Min ? Max - Min : 0;

    /// <summary>A power of two near 1/<see cref="Extent"/>. It brings differences near 1 without rounding them.</summary>
    public double Gain => Extent > 0 ? Math.ScaleB(1, Math.Min(-Math.ILogB(Extent), 120)) : 1;

    /// <summary>Whether the range reaches integers that single precision skips.</summary>
    public bool IsLarge => Math.Max(Max, -Min) >= SingleLimit;

    /// <summary>Whether an image with this range may have lost digits as it was loaded.</summary>
    public bool MayBeRounded(ImageInfo info) =>
        info.SampleType == SampleType.Float64 || (info.HasWideIntegers && (info.Scale is not null || IsLarge));
}

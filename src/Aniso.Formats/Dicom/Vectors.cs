using Aniso.Formats.Raw;

namespace Aniso.Formats.Dicom;

/// <summary>The arithmetic on positions that sorting slices needs, besides that of <see cref="Placement"/>.</summary>
internal static class Vectors
{
    public static Xyz Minus(this Xyz a, Xyz b) => a.Plus(b.Times(-1));

    public static Xyz Unit(this Xyz a) => a.Over(a.Length());
}

namespace Aniso.Formats.Space;

/// <summary>Arithmetic on positions and directions.</summary>
internal static class Vectors
{
    public static double Dot(this Xyz a, Xyz b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z;

    public static double Length(this Xyz a) => Math.Sqrt(a.Dot(a));

    public static Xyz Cross(this Xyz a, Xyz b) => new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);

    public static Xyz Times(this Xyz a, double factor) => a.Times(new Xyz(factor, factor, factor));

    // Adding zero turns -0 into 0.
    public static Xyz Times(this Xyz a, Xyz b) => new(a.X * b.X + 0.0, a.Y * b.Y + 0.0, a.Z * b.Z + 0.0);

    public static Xyz Over(this Xyz a, double divisor) => new(a.X / divisor + 0.0, a.Y / divisor + 0.0, a.Z / divisor + 0.0);

    public static Xyz Plus(this Xyz a, Xyz b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Xyz Minus(this Xyz a, Xyz b) => a.Plus(b.Times(-1));

    public static Xyz Unit(this Xyz a) => a.Over(a.Length());

    public static double[] ToArray(this Xyz a) => [a.X, a.Y, a.Z];
}

namespace Aniso.Formats.Hdf5;

/// <summary>The shape of a dataset or attribute, slowest axis first. A scalar has no axes.</summary>
/// <param name="Shape">The present lengths.</param>
/// <param name="Limits">The lengths that it may grow to; <see cref="Fields.Undefined"/> for no limit.</param>
internal sealed record Dataspace(long[] Shape, long[] Limits)
{
    public const int MostAxes = 32;

    public double Count => Shape.Aggregate(1.0, (product, length) => product * length);

    public static Dataspace Read(Fields fields)
    {
        const int Empty = 2;
        (int version, int rank, int flags) = (fields.Byte(), fields.Byte(), fields.Byte());
        Hdf5File.Require(version is 1 or 2 && rank <= MostAxes, "a shape cannot be read");
        if (fields.Number(version == 1 ? 5 : 1) == Empty && version == 2)
            return new Dataspace([0], [0]);
        long[] shape = ReadLengths();
        Hdf5File.Require(Array.TrueForAll(shape, length => length >= 0), "a shape has a negative length");
        return new Dataspace(shape, (flags & 1) != 0 ? ReadLengths() : shape);

        long[] ReadLengths() => [.. Enumerable.Range(0, rank).Select(_ => fields.Length())];
    }

    public override string ToString() => string.Join('×', Shape);
}

using System.Globalization;

namespace Aniso;

/// <summary>A method of your own, for a run of pixels.</summary>
/// <param name="lambda">
/// The structure tensors' eigenvalues, ascending. With <see cref="DiffusionOptions.Adimensionize"/> the largest trace in the image is 1.
/// They are 0 or more; in flat regions, and in the padding between rows, all are 0.
/// </param>
/// <param name="mu">
/// Receives the diffusivity along each eigenvector, from 0 to 1. Values below <see cref="DiffusionOptions.Alpha"/> are raised to it.
/// </param>
public delegate void EigenvalueMap(EigenvalueRows lambda, EigenvalueRows mu);

/// <summary>The eigenvalues of a run of pixels: one row for each rank. The rows are valid only during the call that gets them.</summary>
public readonly ref struct EigenvalueRows
{
    private readonly Components rows;

    internal EigenvalueRows(Components rows, int dimensions, int length)
    {
        this.rows = rows;
        (Dimensions, Length) = (dimensions, length);
    }

    /// <summary>The number of rows: 2 or 3.</summary>
    public int Dimensions { get; }

    /// <summary>The number of pixels in a row.</summary>
    public int Length { get; }

    /// <summary>The eigenvalues of one rank.</summary>
    /// <param name="rank">
    /// 0 for the direction in which the image changes least, up to <see cref="Dimensions"/> − 1 for across edges.
    /// </param>
    public Span<float> this[int rank] =>
        (uint)rank < Dimensions ? rows[rank].Span(Length) : throw new ArgumentOutOfRangeException(nameof(rank));
}

/// <summary>Calls a user's formula, and checks what it gives.</summary>
internal sealed class CustomMethod(string name, EigenvalueMap map) : Method(name, MethodParameters.None)
{
    [MethodImpl(Jit.Hot)]
    internal override void Apply<V>(Components lambda, Components mu, int length, MethodSettings settings)
    {
        // A value that the formula forgets to set must not pass for the last row's.
        for (int rank = 0; rank < settings.Dimensions; rank++)
            mu[rank].Span(length).Fill(float.NaN);
        map(new EigenvalueRows(lambda, settings.Dimensions, length), new EigenvalueRows(mu, settings.Dimensions, length));
        for (int rank = 0; rank < settings.Dimensions; rank++)
        {
            Ptr row = mu[rank];
            if (UnitInterval<V>.FindOutside(row, length) is int bad and >= 0)
                throw OutOfRange(rank, row[bad], lambda[rank][bad]);
            for (nint i = 0; i < length; i += V.Count)
                V.Store(row, i, V.Max(V.Load(row, i), settings.Alpha));
        }
    }

    private AnisoException OutOfRange(int rank, float mu, float lambda) => new(string.Create(
        CultureInfo.InvariantCulture,
        $"The method {Name} gave mu[{rank}] = {mu} for lambda[{rank}] = {lambda}. It must lie between 0 and 1."));
}

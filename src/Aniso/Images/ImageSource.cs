using System.Buffers;

namespace Aniso;

/// <summary>Whole rows of one slice. Their samples lie row after row, with the channels of a pixel side by side.</summary>
/// <param name="Time">The time point.</param>
/// <param name="Z">The slice.</param>
/// <param name="Y">The first row.</param>
/// <param name="Count">The number of rows.</param>
public readonly record struct Rows(int Time, int Z, int Y, int Count);

/// <summary>
/// An image that is read a few rows at a time, so it need not fit in memory. A run reads from one thread at a time, mostly in
/// storage order, and may read the same rows again.
/// </summary>
public abstract class ImageSource
{
    /// <summary>The image's size, sample type and geometry.</summary>
    public abstract ImageInfo Info { get; }

    /// <summary>The most memory, in bytes, that the source takes for buffers of its own. A memory limit leaves room for it.</summary>
    public virtual long BufferBytes => 0;

    /// <summary>Whether rows cost the same in any order, as in memory.</summary>
    internal virtual bool ReadsInAnyOrder => false;

    /// <summary>Announces that only these pixels of the next rows will be used, for a source that must fetch them from afar.</summary>
    internal virtual void Expect(IReadOnlyList<Extent> wanted)
    {
    }

    /// <summary>Reads values, with any <see cref="ImageInfo.Scale"/> applied.</summary>
    /// <param name="rows">The rows to read.</param>
    /// <param name="values">Receives exactly Count × Width × Channels values.</param>
    public abstract void Read(Rows rows, Span<float> values);

    /// <summary>
    /// Reads values in double precision. Filters use it for samples that must pass through unchanged; override it where the source
    /// holds more than single precision.
    /// </summary>
    /// <inheritdoc cref="Read(Rows, Span{float})"/>
    public virtual void Read(Rows rows, Span<double> values)
    {
        float[] single = ArrayPool<float>.Shared.Rent(values.Length);
        Read(rows, single.AsSpan(0, values.Length));
        for (int i = 0; i < values.Length; i++)
            values[i] = single[i];
        ArrayPool<float>.Shared.Return(single);
    }
}

using System.Buffers;

namespace Aniso;

/// <summary>
/// Takes an image a few rows at a time. A run writes every row once, from one thread at a time, in storage order: time points, then
/// slices, then rows.
/// </summary>
public abstract class ImageSink
{
    /// <summary>The size, sample type and geometry of the image that is expected.</summary>
    public abstract ImageInfo Info { get; }

    /// <summary>The most memory, in bytes, that the sink takes for buffers of its own. A memory limit leaves room for it.</summary>
    public virtual long BufferBytes => 0;

    /// <summary>A sink that keeps nothing: for the processes of a group that do not write, or where only the report matters.</summary>
    /// <param name="info">The image that it expects.</param>
    public static ImageSink Discard(ImageInfo info) => new Nowhere(info ?? throw new ArgumentNullException(nameof(info)));

    /// <summary>The bytes that the sink has yet to write to the disk that holds a folder. Working files leave room for them.</summary>
    /// <param name="folder">The folder of the working files.</param>
    public virtual long GetDiskBytes(string folder) => 0;

    /// <summary>Takes the next rows.</summary>
    /// <param name="rows">Where the rows belong.</param>
    /// <param name="values">Exactly Count × Width × Channels values, neither rounded nor scaled for storage.</param>
    public abstract void Write(Rows rows, ReadOnlySpan<float> values);

    /// <summary>Takes the next rows in double precision. Override it where the sink holds more than single precision.</summary>
    /// <inheritdoc cref="Write(Rows, ReadOnlySpan{float})"/>
    public virtual void Write(Rows rows, ReadOnlySpan<double> values)
    {
        float[] single = ArrayPool<float>.Shared.Rent(values.Length);
        for (int i = 0; i < values.Length; i++)
            single[i] = (float)values[i];
        Write(rows, single.AsSpan(0, values.Length));
        ArrayPool<float>.Shared.Return(single);
    }

    private sealed class Nowhere(ImageInfo info) : ImageSink
    {
        public override ImageInfo Info => info;

        public override void Write(Rows rows, ReadOnlySpan<float> values)
        {
        }
    }
}

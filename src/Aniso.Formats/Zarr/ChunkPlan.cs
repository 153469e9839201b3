using Aniso.Formats.Samples;

namespace Aniso.Formats.Zarr;

/// <summary>The chunks in which an image is written: of about a megabyte, and so flat that few rows wait for their chunk to fill.</summary>
internal sealed class ChunkPlan
{
    private const int TargetBytes = 1 << 20, MaxWidth = 1024, MaxBandBytes = 8 << 20, CompressorBytes = 2 << 20;

    // Further threads would be idle, because one thread hands out all the chunks.
    private const int MaxWorkers = 16;

    public ChunkPlan(ImageInfo info, int threads)
    {
        int size = info.SampleType.Size();
        long rowBytes = (long)info.Width * info.Channels * size;
        Width = Divide(info.Width, MaxWidth);
        long mostRows = Math.Min(TargetBytes / (Width * size), MaxBandBytes / rowBytes);
        Height = Divide(info.Height, mostRows);
        Depth = Height < info.Height ? 1 : Divide(info.Depth, mostRows / Height);
        ChunkBytes = Depth * Height * Width * size;
        BandBytes = Depth * Height * rowBytes;
        Workers = (int)Math.Min(Math.Min(threads, MaxWorkers), Math.Ceiling((double)info.SampleCount * size / ChunkBytes));
    }

    public int Width { get; }

    public int Height { get; }

    public int Depth { get; }

    public int ChunkBytes { get; }

    /// <summary>The rows that are gathered before they are cut into chunks.</summary>
    public long BandBytes { get; }

    public int Workers { get; }

    /// <summary>The band, and for each worker a chunk as it is plain, shuffled and compressed.</summary>
    public long Bytes => BandBytes + Workers * (3L * ChunkBytes + CompressorBytes);

    /// <summary>The length of equal parts, so that the last chunk is not mostly padding.</summary>
    private static int Divide(int length, long most)
    {
        long parts = (length - 1) / Math.Max(most, 1) + 1;
        return (int)((length - 1) / parts + 1);
    }
}

using System.Diagnostics;
using System.Runtime.InteropServices;
using Aniso.Cli.Parsing;
using Microsoft.AspNetCore.Http;

namespace Aniso.Cli.Viewer;

/// <summary>Answers requests for a rectangle of a slice: as it is, filtered, or as a map of its structure.</summary>
internal sealed class Planes(Image image, Resources resources) : IDisposable
{
    // The most pixels in one answer: about four large screens.
    private const int MostPixels = 1 << 25;

    private static readonly string[] Layers = ["original", "filtered", "coherence", "orientation"];

    private readonly DiffusionPreview preview = new(image);
    private CancellationTokenSource? newest;

    public async Task Send(HttpContext context, Query query)
    {
        ImageInfo info = image.Info;
        string layer = Layers[query.Choice("layer", Layers)];
        Region region = query.GetRegion(out int width, out int height);
        int time = query.Integer("timePoint", 0, info.TimePoints - 1), step = query.Integer("step", 1, Math.Max(width, height));

        // Channel −1 stands for red, green and blue together.
        int channel = query.Integer("channel", info.Channels >= 3 ? -1 : 0, info.Channels - 1);
        if ((long)width * height / step / step > MostPixels || (long)width * height * Math.Max(3, info.Channels) > int.MaxValue)
            throw new UsageException("That is too much of the image at once. Zoom in.");

        long start = Stopwatch.GetTimestamp();
        Image plane = layer == "original"
            ? image.Crop(region, time)
            : await Compute(layer, region, time, query.GetOptions(resources), context.RequestAborted);
        context.Response.Headers["Server-Timing"] = $"filter;dur={Values.Brief(Stopwatch.GetElapsedTime(start).TotalMilliseconds)}";
        (int first, int count) = layer is "original" or "filtered" ? (channel < 0 ? (0, 3) : (channel, 1)) : (0, plane.Info.Channels);
        byte[] bytes = Encode(plane, width, height, step, first, count);
        (context.Response.ContentType, context.Response.ContentLength) = ("application/octet-stream", bytes.Length);
        await context.Response.Body.WriteAsync(bytes, context.RequestAborted);
    }

    public void Dispose() => newest?.Cancel();

    /// <summary>Every step-th pixel of every step-th row, as floats: one channel, or the first three.</summary>
    private static byte[] Encode(Image plane, int width, int height, int step, int firstChannel, int channels)
    {
        int columns = (width + step - 1) / step, rows = (height + step - 1) / step, stored = plane.Info.Channels;
        byte[] bytes = new byte[columns * rows * channels * sizeof(float)];
        Span<float> result = MemoryMarshal.Cast<byte, float>(bytes.AsSpan()), samples = plane.Samples.Span;
        if (step == 1 && channels == stored)
        {
            samples.CopyTo(result);
            return bytes;
        }

        for (int row = 0, at = 0; row < rows; row++)
        {
            for (int column = 0, from = row * step * width * stored + firstChannel; column < columns; column++, from += step * stored)
            {
                for (int channel = 0; channel < channels; channel++)
                    result[at++] = samples[from + channel];
            }
        }

        return bytes;
    }

    /// <summary>Only the newest preview is wanted, so starting one cancels the one before.</summary>
    private Task<Image> Compute(string layer, Region region, int time, DiffusionOptions options, CancellationToken aborted)
    {
        var own = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        Interlocked.Exchange(ref newest, own)?.Cancel();
        double length = options.Adimensionize ? image.Info.FinestSpacing : 1;
        var structure = new StructureOptions
        {
            Sigma = options.Sigma * length,
            Rho = options.Rho * length,
            Output = layer == "coherence" ? StructureOutput.Coherence : StructureOutput.OrientationPicture,
            Resources = resources,
        };
        return Task.Factory.StartNew(
            () => layer == "filtered"
                ? preview.Filter(region, options, time, own.Token)
                : preview.Structure(region, structure, time, own.Token),
            own.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }
}

using System.Diagnostics;
using Aniso.Cli.Parsing;
using Microsoft.AspNetCore.Http;

namespace Aniso.Cli.Viewer;

/// <summary>Answers requests for a rectangle of a slice: as it is, filtered, or as a map of its structure or of its data.</summary>
/// <param name="image">The image.</param>
/// <param name="choices">Reads the settings.</param>
internal sealed class Planes(ViewedImage image, Choices choices) : IDisposable
{
    // The most pixels in one answer: about four large screens.
    private const int MostPixels = 1 << 25;

    private static readonly string[] Layers = ["original", "filtered", "coherence", "orientation", "exact", "data"];

    // The time is null where all time points are filtered together.
    private readonly Latest<(DiffusionOptions Options, int? Time), Image> exact = new(mostKept: 1);
    private CancellationTokenSource? newest;

    public async Task Send(HttpContext context, Query query)
    {
        ImageInfo info = image.Info;
        string layer = Layers[query.Choice("layer", Layers)];
        Region region = query.GetRegion(out int width, out int height);
        int time = query.Integer("timePoint", 0, info.TimePoints - 1);
        var sampling = new Sampling(query.Integer("step", 1, Math.Max(width, height)), query.GetChannels());
        long pixels = (long)width * height, sent = ((width - 1L) / sampling.Step + 1) * ((height - 1L) / sampling.Step + 1);
        if (sent * Math.Max(3, sampling.Channels.Length) > 3L * MostPixels
            || (layer != "original" && pixels * Math.Max(3, info.Channels) > int.MaxValue))
            throw new UsageException("That is too much of the image at once. Zoom in.");

        CancellationToken aborted = context.RequestAborted;
        Settings? settings = layer is "original" or "data" ? null : await choices.Read(query);
        if (settings is { IsStored: true })
            sampling = sampling with { Stored = image.Result.Stored };
        long start = Stopwatch.GetTimestamp();
        byte[] bytes = layer switch
        {
            "original" => sampling.Encode(image.Source, region, time, aborted),
            "data" => new Sampling(sampling.Step, [0]).Encode(image.Preview.FindData(region, query.GetDenoising(), time, aborted)),
            "exact" => await SampleWhole(sampling, region, time, settings!.Filter, aborted),
            "filtered" => sampling.Encode(
                await Start(settings!, token => image.Preview.Filter(region, settings!.Filter, time, token), aborted)),
            _ => await SampleStructure(layer, sampling.Step, region, time, settings!, aborted),
        };
        context.Response.Headers["Server-Timing"] = $"filter;dur={Values.Brief(Stopwatch.GetElapsedTime(start).TotalMilliseconds)}";
        (context.Response.ContentType, context.Response.ContentLength) = ("application/octet-stream", bytes.Length);
        await context.Response.Body.WriteAsync(bytes, aborted);
    }

    public void Dispose()
    {
        newest?.Cancel();
        exact.Dispose();
    }

    /// <summary>Takes the rectangle from a run on the whole time point, which outlasts a request that is given up.</summary>
    private async Task<byte[]> SampleWhole(Sampling sampling, Region region, int time, DiffusionOptions options, CancellationToken aborted)
    {
        ImageInfo info = image.Info;
        if (info.SampleCount / (options.AlongTime ? 1 : info.TimePoints) > image.MostExact)
            throw new UsageException("The image is too large for an exact view. Filter the whole image instead.");
        var all = new Region(0, 0, 0, info.Width, info.Height, info.Depth);
        Task<Image> whole = options.AlongTime
            ? exact.Get((options, null), token => Diffusion.Apply((Image)image.Source, options, null, token).Image)
            : exact.Get((options, time), token => image.Preview.Filter(all, options, time, token));
        return sampling.Encode(await whole.WaitAsync(aborted), region, options.AlongTime ? time : 0, aborted);
    }

    private async Task<byte[]> SampleStructure(
        string layer, int step, Region region, int time, Settings settings, CancellationToken aborted)
    {
        DiffusionOptions options = settings.Filter;
        double length = options.Adimensionize ? Description.GetFinestSpacing(image.Info, settings.Denoise) : 1;
        var structure = new StructureOptions
        {
            Sigma = options.Sigma * length,
            Rho = options.Rho * length,
            Output = layer == "coherence" ? StructureOutput.Coherence : StructureOutput.OrientationPicture,
            Mask = options.Mask,
            NoData = options.NoData,
            Slices = options.Slices || options.AlongTime,
            Resources = options.Resources,
        };
        Image map = await Start(settings, token => image.Preview.Structure(region, structure, time, token), aborted);
        return new Sampling(step, [.. Enumerable.Range(0, map.Info.Channels)]).Encode(map);
    }

    /// <summary>Only the newest preview is wanted, so starting one cancels the one before, and an exact run with other settings.</summary>
    private Task<Image> Start(Settings settings, Func<CancellationToken, Image> work, CancellationToken aborted)
    {
        aborted.ThrowIfCancellationRequested();
        var own = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        Interlocked.Exchange(ref newest, own)?.Cancel();
        exact.CancelAllBut(key => key.Options == settings.Filter);
        return Task.Factory.StartNew(() => work(own.Token), own.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }
}

using Aniso.Native.Arrays;
using Aniso.Native.Operations;

namespace Aniso.Native.Chunks;

/// <summary>Filters an image in chunks, for a caller that schedules them itself: one plan, and then a job for each chunk.</summary>
internal static class ChunkOperations
{
    public static JsonObject Plan(Request request)
    {
        DiffusionOptions options = ReadOptions(request).Options;
        if (request.Image is not DistantSource || request.Mask is not (null or DistantSource))
            throw new OptionException("image", "and its mask must come without data for a plan");
        var image = new ChunkedImage(request.Image.Info, options);
        Extent whole = Extent.Of(image.Info), chunk = image.Turn(ReadExtent(request, "size"));
        bool IsCut(int axis) => image.IsCoupled(axis) && chunk[axis].Length < whole[axis].Length;
        bool isCut = Enumerable.Range(0, 4).Any(IsCut);
        if (isCut && options.Adimensionize)
        {
            throw new ArgumentException(
                "An image in chunks needs no_adimensionize=True, since lambda_ is otherwise a share of the whole image's strongest edge " +
                "at every update. Give lambda_ as a squared gradient then, and lengths and time in the spacing's unit, as choose does. " +
                "Or make each chunk hold whole volumes.");
        }

        options = Choice.CompleteNoiseModel(request, options);
        image = new ChunkedImage(request.Image.Info, options);
        Extent overlap = image.Turn(Extent.From(axis => new Interval(0, IsCut(axis) ? Overlap.Find(image, options, axis) : 0)));
        IEnumerable<JsonNode> timetables = isCut && options is { Scheme: Scheme.Lbr, Time: > 0 }
            ? image.Split(whole).Select(volume => Timetable.Measure(image, options, volume.Index, volume.Part, request).ToJson())
            : [];
        return new JsonObject
        {
            ["overlap"] = new JsonArray([.. Enumerable.Range(0, 4).Select(axis => (JsonNode)overlap[axis].Length)]),
            ["noise_model"] = options.NoiseModel?.ToString(),
            ["timetables"] = new JsonArray([.. timetables]),
        };
    }

    public static JsonObject Filter(Request request)
    {
        (DiffusionOptions options, SampleType? type) = ReadOptions(request);
        ImageInfo own = request.Image.Info;
        Extent size = ReadExtent(request, "whole"), start = ReadExtent(request, "start"), mine = Extent.Of(own);
        Extent place = Extent.From(axis => new Interval(start[axis].End, start[axis].End + mine[axis].End));
        if (!size.Contains(place) || options.Mask is { Info: var marks } && (marks.Channels != 1 || Extent.Of(marks) != mine))
            throw new OptionException("chunk", "must lie in the whole image, and its mask must have its shape with one channel");

        var image = new ChunkedImage(
            own with { TimePoints = size.Time.End, Depth = size.Z.End, Height = size.Y.End, Width = size.X.End }, options);
        JsonArray timetables = request.Section("chunk")!.Nodes("timetables") ?? [];
        CallerArray output = request.Allocate("out", own, type ?? request.Need("image").Info.SampleType, request.Header);
        long clipped = 0;
        foreach ((int index, Extent part) in image.Split(image.Turn(place)))
        {
            Extent local = Extent.From(axis => Shift(image.Turn(part)[axis], -place[axis].Start));
            CallerArray View(CallerArray array) => array.View(local, swapsTimeAndDepth: options.AlongTime);
            ImageInfo info = image.Describe(part);
            ArraySource? mask = options.Mask is null ? null : new(View(request.Need("mask")), new(info.Width, info.Height, info.Depth));
            var sink = new ArraySink(View(output), info);
            image.CreateFilter(index, part, mask, index < timetables.Count ? Timetable.Parse(timetables[index]!).Follow() : null)
                .Run(new ArraySource(View(request.Need("image")), info), sink, null, request.Caller.CancellationToken);
            clipped += sink.Clipped;
        }

        if (clipped > 0)
            request.Caller.Warn(new UserMessage($"Values were clipped to the range of {output.Info.SampleType.Name()}."));
        return [];
    }

    private static Interval Shift(Interval interval, int by) => new(interval.Start + by, interval.End + by);

    private static (DiffusionOptions Options, SampleType? Type) ReadOptions(Request request)
    {
        (DiffusionOptions options, SampleType? type) = (FilterOptions.ForFilter(request), request.Options.Choice<SampleType>("type"));
        request.Options.CheckAllKnown();
        options.Validate();
        return (options, type);
    }

    /// <summary>From 0 to four numbers of the request.</summary>
    private static Extent ReadExtent(Request request, string name) =>
        request.Section("chunk")?.Integers(name) is [>= 0, >= 0, >= 0, >= 0] numbers
            ? Extent.From(axis => new Interval(0, numbers[axis]))
            : throw new OptionException("chunk", $"needs {name}: a number for each of time, z, y and x");
}

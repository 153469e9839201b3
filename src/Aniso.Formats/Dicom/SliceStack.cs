using Aniso.Formats.Space;
using static System.FormattableString;

namespace Aniso.Formats.Dicom;

/// <summary>The frames of one image in their order: by position, and by time where positions repeat.</summary>
/// <param name="Slices">For each slice, its frame at each time point.</param>
/// <param name="IsPositioned">Whether the order comes from positions, so that they also give the spacing.</param>
/// <param name="TimeStep">Seconds between time points.</param>
internal sealed record SliceStack(List<List<Frame>> Slices, bool IsPositioned, double? TimeStep = null)
{
    public static SliceStack Arrange(string path, List<Frame> frames, Action<string> warn)
    {
        if (frames.Count == 1 || frames.Exists(frame => frame.Position is null))
            return ByNumber(frames, "Not every image has a position", warn);
        List<List<Frame>> places = ByPosition(frames);
        if (places.Count == frames.Count)
        {
            // One file whose frames run against the normal keeps its order, as any other volume does.
            if (IsOneFile(frames) && places.Index().All(place => place.Item[0] == frames[^(place.Index + 1)]))
                places.Reverse();
            CheckAcquisitions(places.ConvertAll(place => place[0]), warn);
            return new(places, IsPositioned: true);
        }

        if (places.Find(place => place.Count != places[0].Count) is { } odd)
        {
            throw new ImageFormatException(path, $"It has {Describe(places[0])} and {Describe(odd)}: images are missing, or scans " +
                "overlap. Put the files of one complete scan in a folder of their own.");
        }

        return InTime(path, frames, places, warn);
    }

    /// <summary>The frames at each position, in ascending order along the normal.</summary>
    public static List<List<Frame>> ByPosition(List<Frame> frames)
    {
        Xyz normal = frames[0].Normal;
        double tolerance = 0.01 * Math.Min(frames[0].PixelSpacing?.X ?? 1, 1), last = double.NegativeInfinity;
        List<List<Frame>> places = [];
        foreach (Frame frame in frames.OrderBy(frame => frame.Position!.Value.Dot(normal)))
        {
            double height = frame.Position!.Value.Dot(normal);
            if (height - last > tolerance)
                places.Add([]);
            places[^1].Add(frame);
            last = height;
        }

        return places;
    }

    private static string Describe(List<Frame> place) =>
        Invariant($"{place.Count} {(place.Count == 1 ? "image" : "images")} at {place[0].Position!.Value.Dot(place[0].Normal):G6} mm");

    private static bool IsOneFile(List<Frame> frames) => frames.TrueForAll(frame => frame.File == frames[0].File);

    private static SliceStack ByNumber(List<Frame> frames, string reason, Action<string> warn)
    {
        List<Frame> ordered = [.. frames.OrderBy(frame => frame.InstanceNumber).ThenBy(frame => frame.File.Path.Length)
            .ThenBy(frame => frame.File.Path, StringComparer.Ordinal)
            .ThenBy(frame => frame.File.IsFilm ? frame.Volume.TemporalIndex : null).ThenBy(frame => frame.Index)];
        if (!IsOneFile(frames))
        {
            warn($"{reason}, so the slices are ordered by instance number and then by name.");
            double?[] numbers = [.. ordered.Select(frame => frame.InstanceNumber)];
            if (numbers.Zip(numbers.Skip(1)).FirstOrDefault(pair => pair.Second - pair.First > 1) is (double from, double to))
                warn(Invariant($"A slice may be missing: the instance numbers jump from {from} to {to}."));
        }

        return new(ordered.ConvertAll<List<Frame>>(frame => [frame]), IsPositioned: false);
    }

    private static SliceStack InTime(string path, List<Frame> frames, List<List<Frame>> places, Action<string> warn)
    {
        var order = new VolumeOrder(places);
        List<List<Frame>>? sorted = order.ByMarks();

        // Converters give every slice the same position when they know none.
        if (sorted is null && places.Count == 1)
            return ByNumber(frames, "All images have the same position and time", warn);
        places = sorted ?? order.ByNumbers(path, warn);
        if (places[0][0].SliceNumber > places[^1][0].SliceNumber)
            places.Reverse();

        List<Frame> first = places[0];
        double shift = first.Max(frame => frame.Position!.Value.Minus(first[0].Position!.Value).Length());
        if (shift > (first[0].PixelSpacing?.X ?? 1))
            warn(Invariant($"Images that are read as time points lie up to {shift:G4} mm apart. The origin is that of the first."));
        return new(places, IsPositioned: true, order.GetTimeStep(first, warn));
    }

    /// <summary>Two passes of an MR scan fill each other's gaps. Slices that overlap as well are two scans of the same place.</summary>
    private static void CheckAcquisitions(List<Frame> slices, Action<string> warn)
    {
        double?[] numbers = [.. slices.Select(slice => slice.Volume.AcquisitionNumber)];
        int acquisitions = numbers.Distinct().Count(), changes = numbers.Zip(numbers.Skip(1)).Count(pair => pair.First != pair.Second);
        double gap = Math.Abs(slices[^1].Position!.Value.Minus(slices[0].Position!.Value).Dot(slices[0].Normal)) / (slices.Count - 1);
        if (changes >= acquisitions && (slices[0].File.Modality != "MR" || slices[0].Thickness > 1.2 * gap))
        {
            warn($"The slices of {acquisitions} acquisitions alternate, and are stacked as one volume. If they are separate scans, such " +
                "as the phases of a contrast agent, put the files of each in a folder of their own.");
        }
    }
}

using Key = System.Func<Aniso.Formats.Dicom.Frame, double?>;

namespace Aniso.Formats.Dicom;

/// <summary>Puts the frames that share a position in order. Instance numbers come last, since some scanners give them at random.</summary>
internal sealed class VolumeOrder
{
    public const string UnevenTimes = "The time points are unevenly spaced, or one is missing. The time step is their mean.";

    private const int MostDimensions = 8;

    private readonly List<List<Frame>> places;

    /// <summary>The times that tell the frames apart, the most telling first.</summary>
    private readonly Key[] clocks;

    /// <summary>What a series may step through, the slowest first, where no one thing tells its frames apart.</summary>
    private readonly Key[] loops;

    /// <param name="places">The frames at each position.</param>
    public VolumeOrder(List<List<Frame>> places)
    {
        this.places = places;

        // Trigger times sweep through the heartbeat in a cine series. With one image for each beat they only wobble.
        Key trigger = frame => frame.Volume.TriggerTime, acquired = frame => frame.Volume.AcquisitionTime;
        bool sweeps = places.TrueForAll(place => place.Max(trigger) - place.Min(trigger) > Math.Max(0.02, place.Max(trigger) / 2 ?? 0));
        Key reference = frame => frame.Volume.ReferenceTime;
        clocks = Array.FindAll<Key>(sweeps ? [trigger, acquired, reference] : [acquired, reference, trigger], Tells);

        // Directions have no order of their own, so the first place sets one for all.
        Dictionary<Xyz, double> ranks = [];
        foreach (Frame frame in places[0].OrderBy(frame => frame.InstanceNumber).ThenBy(frame => frame.Index))
            ranks.TryAdd(Rounded(frame), ranks.Count);
        loops =
        [
            frame => frame.Volume.TemporalIndex, frame => frame.Volume.Label, frame => sweeps ? trigger(frame) : null,
            frame => frame.Volume.BValueNumber, frame => frame.Volume.BValue, frame => frame.Volume.GradientNumber,
            frame => ranks.GetValueOrDefault(Rounded(frame)),
        ];
    }

    /// <summary>The frames in order; null if only their numbers could give one.</summary>
    public List<List<Frame>>? ByMarks()
    {
        Key[] dimensions = [.. Enumerable.Range(0, Math.Min(MostDimensions, places[0][0].Volume.Dimensions.Length))
            .Select<int, Key>(i => frame => frame.Volume.Dimensions.ElementAtOrDefault(i))];
        return SortByOne(frame => frame.Volume.TemporalIndex) ?? Sort(dimensions) ?? (clocks is [Key clock, ..] ? Sort(clock) : null) ??
            SortByOne(frame => frame.Volume.Ordinal) ?? SortByOne(frame => frame.Volume.AcquisitionNumber) ?? Sort(loops) ??
            SortByOne(frame => frame.Volume.ContentTime);
    }

    public List<List<Frame>> ByNumbers(string path, Action<string> warn)
    {
        string repeats = $"There are {places[0].Count} images at each position";
        List<List<Frame>> sorted = Sort([.. loops, frame => frame.InstanceNumber, frame => frame.Index]) ??
            throw new ImageFormatException(path, $"{repeats}, and nothing tells their order. Put one scan in a folder of its own.");
        warn(places[0].DistinctBy(frame => frame.Volume.BValue).Count() > 1
            ? $"{repeats}, with no times. They are read in the order of their b values, and repeats in that of their numbers."
            : $"{repeats}, with no times. They are read as time points, in the order of their numbers.");
        return sorted;
    }

    /// <summary>The seconds between the sorted frames of one place.</summary>
    public double? GetTimeStep(List<Frame> frames, Action<string> warn)
    {
        double?[] Steps(Key key) => [.. frames.Zip(frames.Skip(1), (a, b) => key(b) - key(a))];
        double?[]? Rising(Key key) => Steps(key) is var steps && Array.TrueForAll(steps, step => step is > 0 and < 1e9) ? steps : null;

        double?[]? measured = clocks.Select(Rising).FirstOrDefault(steps => steps is not null);

        // A short repetition time is that of one line of k-space, and not of a volume. No volume takes less than one.
        double? repetition = frames[0].Volume.RepetitionTime is >= 0.1 and double given ? given : null;

        // A mosaic is acquired in one repetition, and the time of the first may be that of a calibration scan.
        bool isRegular = repetition is not null && frames[0].File.IsMosaic;
        double?[] gaps = measured?[(isRegular ? 1 : 0)..] ?? Rising(frame => frame.Volume.TemporalIndex) ?? [];
        if (gaps.Max() > 1.5 * gaps.Min())
            warn(isRegular ? "The time points are unevenly spaced, or one is missing. The time step is the repetition time." : UnevenTimes);
        double? step = isRegular ? repetition : measured?.Average() ?? frames[0].FrameTime ??
            new[] { repetition, Rising(frame => frame.Volume.ContentTime)?.Average() }.Max();

        // Clocks tick coarsely, so a step that nearly is the repetition time is exactly that.
        return step is not double seconds ? null : Math.Abs(seconds / repetition - 1 ?? 1) < 0.01 ? repetition : Math.Round(seconds, 6);
    }

    private static Xyz Rounded(Frame frame) =>
        frame.Volume.Gradient is (double x, double y, double z) ? new(Math.Round(x, 3), Math.Round(y, 3), Math.Round(z, 3)) : default;

    private bool Tells(Key key) => places.TrueForAll(place => place.Select(key).OfType<double>().Distinct().Count() == place.Count);

    private List<List<Frame>>? SortByOne(Key key) => Tells(key) ? Sort(key) : null;

    /// <summary>Sorts by the first key in which frames differ; null if two at one place differ in none.</summary>
    private List<List<Frame>>? Sort(params Key[] keys)
    {
        int Compare(Frame a, Frame b) => keys.Select(key => Nullable.Compare(key(a), key(b))).FirstOrDefault(order => order != 0);
        List<List<Frame>> sorted = places.ConvertAll<List<Frame>>(place => [.. place.Order(Comparer<Frame>.Create(Compare))]);
        return sorted.TrueForAll(place => place.Zip(place.Skip(1), Compare).All(order => order != 0)) ? sorted : null;
    }
}

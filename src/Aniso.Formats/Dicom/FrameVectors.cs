using Aniso.Formats.Space;

namespace Aniso.Formats.Dicom;

/// <summary>Files without functional groups describe their frames by lists with an entry for each (part 3, C.7.6.5 and C.8.4.8).</summary>
internal static class FrameVectors
{
    private static readonly (Tag Tag, string Name)[] Contrasts =
        [(Tag.EnergyWindowVector, "energy window"), (Tag.DetectorVector, "detector"), (Tag.RrIntervalVector, "R-R interval")];

    /// <summary>Seconds between the frames of a film.</summary>
    public static double? GetFrameTime(DataSet data, Action<string> note)
    {
        // The vector has the time since the frame before, so its first entry is 0.
        if (data.Hints(Tag.FrameTimeVector) is [_, .. [_, ..] steps] && steps.Average() > 0)
        {
            if (steps.Max() > 1.5 * steps.Min())
                note(VolumeOrder.UnevenTimes);
            return Math.Round(steps.Average() / 1000, 9);
        }

        return data.Hint(Tag.FrameTime) is > 0 and double interval ? interval / 1000 : null;
    }

    /// <summary>Whether this is a dynamic or gated scan of nuclear medicine with one picture for each time.</summary>
    public static bool IsPlanarFilm(DataSet data) =>
        data.Word(Tag.SliceVector) is null && (data.Word(Tag.TimeSliceVector) ?? data.Word(Tag.TimeSlotVector)) is not null;

    /// <summary>
    /// Gives each of several frames its own position and time. A position for the file as a whole is that of its first slice.
    /// </summary>
    public static void Place(DataSet data, List<Frame> frames)
    {
        ushort[]? Vector(Tag tag) => data.Words(tag) is var vector && vector.Length == frames.Count ? vector : null;
        double[]? offsets = data.Numbers(Tag.GridFrameOffsetVector, frames.Count);
        (ushort[]? slices, ushort[]? phases) = (Vector(Tag.SliceVector), Vector(Tag.PhaseVector));
        ushort[]? times = Vector(Tag.TimeSlotVector) ?? Vector(Tag.TimeSliceVector);
        foreach ((int i, Frame frame) in frames.Index())
        {
            double? height = offsets?[i] - offsets?[0] ?? (slices?[i] - 1) * (frame.SliceStep ?? 1);
            if (height is not null)
                frame.Position = (frame.Position ?? default).Plus(frame.Normal.Times(height.Value));
            else if (i > 0 && !frame.File.IsEnhanced)
                frame.Position = null;
            frame.SliceNumber = slices?[i];
            if (times is not null)
                frame.Volume.TemporalIndex = (phases?[i] ?? 0) * 65536.0 + times[i];
        }

        if (slices is not null && frames[0].SliceStep is null)
            frames[0].File.Note(StackGeometry.NoSliceStep);

        // The projections of a tomogram come from several detectors in turn, and stay one stack.
        foreach ((Tag tag, string name) in slices is null && times is null ? [] : Contrasts)
        {
            if (Vector(tag) is { } vector && vector.AsSpan().ContainsAnyExcept(vector[0]))
                frames.ForEach(frame => frame.Contrast = string.Intern($"{frame.Contrast} {name} {vector[frame.Index]}"));
        }
    }
}

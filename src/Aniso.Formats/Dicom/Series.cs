using Aniso.Formats.Messages;
using Aniso.Formats.Space;

namespace Aniso.Formats.Dicom;

/// <summary>Divides frames into sets that each make one image, and takes the one that the user picked.</summary>
internal static class Series
{
    public static List<Frame> Pick(string path, List<Frame> frames, string? wanted, Action<string> warn)
    {
        // A series may hold a localiser, a screenshot or several echoes besides its slices.
        List<List<Frame>> sets = [.. frames
            .OrderBy(frame => frame.File.SeriesNumber).ThenBy(frame => frame.File.SeriesUid, StringComparer.Ordinal)
            .GroupBy(frame => (frame.File.SeriesUid, frame.File.SeriesNumber, frame.File.Size, frame.File.SamplesPerPixel))
            .SelectMany(ByOrientation)
            .SelectMany(ByContrast)];
        string[] uids = [.. sets.Select(set => set[0].File.SeriesUid)];
        HashSet<string> divided = [.. uids.CountBy(uid => uid).Where(pair => pair.Value > 1).Select(pair => pair.Key)];
        string[] descriptions = [.. sets.Select(set => Describe(set, divided.Contains(set[0].File.SeriesUid)))];
        List<Frame> chosen = sets[SeriesList.Pick(path, "DICOM series", descriptions, wanted, uids)];

        List<Frame> distinct = WithoutCopies(chosen);
        if (distinct.Count < chosen.Count)
            warn($"{chosen.Count - distinct.Count} of the images are second copies of others and are left out.");
        return distinct;
    }

    private static List<Frame> WithoutCopies(List<Frame> frames) => [.. frames.DistinctBy(frame =>
        (frame is { File.InstanceUid: "" } or { Position: null, InstanceNumber: null } ? frame.File.Path : frame.File.InstanceUid,
            frame.Index, frame.Position, frame.InstanceNumber))];

    private static IEnumerable<List<Frame>> ByOrientation(IEnumerable<Frame> frames)
    {
        List<List<Frame>> sets = [];
        foreach (Frame frame in frames)
        {
            // Only recent sets are tried, or a rotating view with a direction for each frame would take quadratic time.
            List<Frame>? set = sets.TakeLast(256).LastOrDefault(set => AreParallel(set[0], frame));
            if (set is null)
                sets.Add(set = []);
            set.Add(frame);
        }

        return sets;
    }

    private static bool AreParallel(Frame a, Frame b) => a.Orientation is (Xyz ax, Xyz ay) && b.Orientation is (Xyz bx, Xyz by)
        ? ax.Minus(bx).Length() < 1e-3 && ay.Minus(by).Length() < 1e-3
        : a.Orientation is null && b.Orientation is null;

    private static IEnumerable<List<Frame>> ByContrast(List<Frame> frames)
    {
        // The planar films of nuclear medicine have no positions, but may have several energy windows or detectors.
        bool sharePlaces = frames.Exists(frame => frame.Position is null)
            ? frames[0].File is { IsFilm: true, IsEnhanced: false, Modality: "NM" }
            : SliceStack.ByPosition(frames).Exists(place => place.Exists(frame => frame.Contrast != place[0].Contrast));
        return sharePlaces
            ? frames.OrderBy(frame => frame.InstanceNumber).GroupBy(frame => frame.Contrast).Select(set => set.ToList())
            : [frames];
    }

    private static string Describe(List<Frame> frames, bool inDetail)
    {
        (Frame first, DicomFile file) = (frames[0], frames[0].File);
        (double x, double y, double z) = (Math.Abs(first.Normal.X), Math.Abs(first.Normal.Y), Math.Abs(first.Normal.Z));
        string plane = first.Orientation is null ? "" : z >= x && z >= y ? "axial" : x >= y ? "sagittal" : "coronal";
        string[] parts =
        [
            file.Description,
            file.SeriesNumber is null ? "" : FormattableString.Invariant($"SeriesNumber {file.SeriesNumber}"),
            $"{frames.Count} {(frames.Count == 1 ? "image" : "images")} of {file.Size.Width}×{file.Size.Height}",
            inDetail ? $"{plane} {first.Contrast}".Trim() : "",
            file.SeriesUid == "" ? "" : $"UID {file.SeriesUid}",
        ];
        return string.Join(", ", parts.Where(part => part != ""));
    }
}

namespace Aniso.Filters;

/// <summary>
/// Finds a value for no data that no pixel has, such as a CT's stored padding number in place of its value in Hounsfield units. It goes
/// by the holes, so it stays silent where a mask or NaN has made some.
/// </summary>
internal sealed class NoDataCheck
{
    private bool hasHoles;

    /// <summary>Looks at a volume that has just been loaded, and warns after the image's last.</summary>
    public void See(Field u)
    {
        ImageInfo info = u.Volume.Source.Info;
        hasHoles |= u.Values.HasHoles;
        bool isLast = u.Volume.FindPlane(new Rows(info.TimePoints - 1, info.Depth - 1, 0, 1)) is not null;
        if (isLast && u.Volume.HasNoDataValue && !hasHoles)
            u.Job.Warn(Describe(info));
    }

    /// <summary>Reads the source, as far as its first hole.</summary>
    public static void Examine(List<Volume> volumes, Action<string> warn, CancellationToken cancellationToken)
    {
        if (volumes[0].HasNoDataValue && !volumes.Exists(volume => volume.HasPixel(withData: false, cancellationToken)))
            warn(Describe(volumes[0].Source.Info));
    }

    private static string Describe(ImageInfo info) =>
        $"No pixel has the value of {UserMessage.Mention("NoData")}, so none is left out." + (info.Scale is { } scale
            ? FormattableString.Invariant($" The values are the stored numbers times {scale.Slope:G7} plus {scale.Intercept:G7}.")
            : "");
}

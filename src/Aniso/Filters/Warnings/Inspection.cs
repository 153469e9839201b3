namespace Aniso.Filters;

/// <summary>
/// Looks at an image for signs that filtering is not what its user wants, and warns of each once. A run shows it the volumes as they are
/// loaded.
/// </summary>
internal sealed class Inspection
{
    private const string NothingInside = "The mask leaves nothing inside that has data, so the image is left as it is.";

    private readonly Job job;
    private readonly List<Volume> volumes;
    private readonly RowSample sample;
    private readonly NoDataCheck noData = new();
    private bool hasData, filteredLargeValues;

    private Inspection(Job job, List<Volume> volumes) =>
        (this.job, this.volumes, sample) = (job, volumes, new RowSample(volumes[0].Source.Info));

    /// <summary>Follows a run over these volumes, unless no process listens. The processes must agree, as they share the sample.</summary>
    public static Inspection? Begin(Job job, List<Volume> volumes, bool listens) =>
        job.Max(listens ? 1 : 0) > 0 ? new Inspection(job, volumes) : null;

    /// <summary>Looks at a volume that has just been loaded.</summary>
    public void See(Field u)
    {
        Volume volume = u.Volume;
        hasData |= u.Values.Holes < volume.Grid.Pixels;
        filteredLargeValues |= LargeIntegerCheck.IsBeyondDouble(volume.Source.Info, u.Values);
        noData.See(u);
        sample.Take(u, volume);
        if (volume != volumes[^1])
            return;
        sample.Share(job);
        Judge(volume, sample, job.Warn);
        if (volume.Mask is not null && !hasData)
            job.Warn(NothingInside);
    }

    /// <summary>Notes that a volume took a step. One that takes none is handed through exactly.</summary>
    public void NoteChange(ValueRange values) => filteredLargeValues |= values.IsLarge;

    /// <summary>Ends the run's inspection.</summary>
    public void Finish()
    {
        if (filteredLargeValues && LargeIntegerCheck.Find(volumes, job.CancellationToken) is { } warning)
            job.Warn(warning);
    }

    private static void Judge(Volume volume, RowSample sample, Action<string> warn)
    {
        ImageInfo info = volume.Source.Info;
        if (info.IsLabelMap || LabelMapCheck.Finds(info, sample))
            warn(LabelMapCheck.Warning);
        if (volume.Grid.Dimensions == 3 && UnrelatedSlicesCheck.Finds(info, sample))
            warn(UnrelatedSlicesCheck.Warning);
    }
}

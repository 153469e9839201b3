namespace Aniso.Native.Operations;

/// <summary>The file that an image was read from, and how. Writing opens it again, for its other header fields.</summary>
/// <param name="Path">Its full path.</param>
/// <param name="Format">The name of its format.</param>
/// <param name="Stamp">Its time and size then, which tell whether it is still the same.</param>
/// <param name="Axes">The option that it was read with.</param>
/// <param name="Series">The option that it was read with.</param>
internal sealed record SourceFile(string Path, string Format, string Stamp, string? Axes, string? Series)
{
    /// <summary>Null for a file that has no such fields.</summary>
    public static SourceFile? Of(ImageReader reader, ReadOptions options) =>
        reader.Info.Metadata is null ? null : new(reader.Path, reader.Format, StampOf(reader.Path), options.Axes, options.Series);

    /// <summary>Null if it is no longer what was read.</summary>
    public ImageReader? Open(CancellationToken cancellationToken)
    {
        try
        {
            var options = new ReadOptions { Axes = Axes, Series = Series };
            return StampOf(Path) == Stamp ? ImageFile.Open(Path, options, cancellationToken) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or AnisoException or OptionException)
        {
            return null;
        }
    }

    private static string StampOf(string path) =>
        $"{File.GetLastWriteTimeUtc(path).Ticks}:{(File.Exists(path) ? new FileInfo(path).Length : 0)}";
}

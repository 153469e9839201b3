namespace Aniso.Formats.Samples;

internal static class RowIndex
{
    /// <summary>How many rows come before these in storage order.</summary>
    public static long IndexIn(this Rows rows, ImageInfo info) => ((long)rows.Time * info.Depth + rows.Z) * info.Height + rows.Y;
}

namespace Aniso.Formats.Common;

/// <summary>The room that is left in a folder.</summary>
internal static class DiskSpace
{
    /// <summary>The bytes that this user may still write; null where the system does not say.</summary>
    public static long? GetFree(string folder)
    {
        try
        {
            // Some network and user-space file systems report zero for everything.
            var drive = new DriveInfo(Path.GetFullPath(folder));
            return drive.TotalSize > 0 ? drive.AvailableFreeSpace : null;
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            // On Windows a network share has no drive.
            return null;
        }
    }

    /// <summary>Rounded up, so that an amount that is asked for is enough.</summary>
    public static string Format(double bytes) => bytes < 10L << 30
        ? FormattableString.Invariant($"{Math.Ceiling(bytes / (1 << 20))} MiB")
        : FormattableString.Invariant($"{Math.Ceiling(bytes / (1 << 30))} GiB");
}

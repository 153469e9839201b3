using System.Globalization;

namespace Aniso.Engine;

/// <summary>Reads what Linux tells in /proc and /sys. Other systems have none of these files, and a sandbox may hide them.</summary>
internal static class SystemFiles
{
    /// <summary>No lines where the file cannot be read.</summary>
    public static string[] ReadLines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <summary>The rest of the first line that starts with a key.</summary>
    public static string? ReadValue(string path, string key)
    {
        foreach (string line in ReadLines(path))
        {
            if (line.StartsWith(key, StringComparison.Ordinal))
                return line[key.Length..];
        }

        return null;
    }

    public static long? ReadNumber(string path, string key) =>
        long.TryParse(ReadValue(path, key).AsSpan().TrimEnd("kB"), CultureInfo.InvariantCulture, out long number) ? number : null;

    public static string? ReadLink(string path)
    {
        try
        {
            return new FileInfo(path).LinkTarget;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

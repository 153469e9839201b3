using System.Globalization;

namespace Aniso.Images;

/// <summary>Amounts of memory and disk in messages.</summary>
internal static class ByteSize
{
    /// <summary>Rounded up, so that an amount that is asked for is enough.</summary>
    public static string Format(long bytes) => bytes < 10L << 30
        ? string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes / 1048576.0)} MiB")
        : string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes / 1073741824.0)} GiB");
}

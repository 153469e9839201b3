using Aniso.Formats.Space;

namespace Aniso.Formats.Pictures;

/// <summary>The dots per inch of a picture, which are not its spacing.</summary>
internal static class PrintResolution
{
    /// <summary>Its name in a warning; null for 72 and 96, which programs write when they know of none.</summary>
    public static string? Describe(double dpi) => Math.Round(dpi) is <= 1 or 72 or 96 ? null
        : $"print resolution ({Placement.Show(Math.Round(dpi), "dpi")}, or {Placement.Show(Math.Round(25400 / dpi, 2), "um")} a pixel)";
}

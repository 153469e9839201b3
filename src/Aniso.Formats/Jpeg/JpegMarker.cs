namespace Aniso.Formats.Jpeg;

/// <summary>The second bytes of markers; the first is always 0xFF.</summary>
internal static class JpegMarker
{
    public const byte Baseline = 0xC0, Progressive = 0xC2, HuffmanTables = 0xC4, LastFrame = 0xCF;
    public const byte FirstRestart = 0xD0, LastRestart = 0xD7, StartOfImage = 0xD8, EndOfImage = 0xD9, StartOfScan = 0xDA;
    public const byte RestartInterval = 0xDD;
    public const byte Jfif = 0xE0, Exif = 0xE1, Profile = 0xE2, Adobe = 0xEE, LastApplication = 0xEF, Comment = 0xFE;
}

using Aniso.Formats.Headers;

namespace Aniso.Formats.Dicom;

/// <summary>How a file is encoded, by UID.</summary>
internal static class TransferSyntax
{
    public const string Implicit = Root, Explicit = Root + ".1", Deflated = Root + ".1.99";

    private const string Root = "1.2.840.10008.1.2";

    /// <summary>The compression of the frames. Which of the JPEG family a frame is in is left to its own header.</summary>
    public static Compression GetCompression(string uid) => IsNative(uid) ? Compression.None : EndingOf(uid) switch
    {
        ".5" => Compression.Rle,
        ".4.50" or ".4.51" or ".4.53" or ".4.55" or ".4.57" or ".4.70" or ".4.80" or ".4.81" or ".4.90" or ".4.91" => Compression.Jpeg,
        string ending => throw Refusal($"{NameOf(ending)} (transfer syntax {HeaderText.Quote(uid)})"),
    };

    /// <summary>Whether the syntax always loses detail.</summary>
    public static bool IsLossy(string uid) => EndingOf(uid) is ".4.50" or ".4.51" or ".4.53" or ".4.55";

    public static InvalidDataException Refusal(string coding) =>
        new($"Its pixels are stored as {coding}, which Aniso does not decode. Decompress it with `gdcmconv -w IN OUT` (GDCM).");

    /// <summary>A file without a meta group names no syntax.</summary>
    private static bool IsNative(string uid) => uid is "" or Implicit or Explicit or Root + ".2" or Deflated;

    private static string EndingOf(string uid) => uid.StartsWith(Root, StringComparison.Ordinal) ? uid[Root.Length..] : "?";

    private static string NameOf(string ending) => ending switch
    {
        ['.', '4', '.', '5' or '6', _] => "JPEG, a retired process",
        ".4.92" or ".4.93" => "JPEG 2000 Part 2",
        ".4.201" or ".4.202" or ".4.203" => "High-Throughput JPEG 2000",
        ".4.110" or ".4.111" or ".4.112" => "JPEG XL",
        ['.', '4', '.', '1', '0', _, ..] => "MPEG or HEVC video",
        _ => "an unknown encoding",
    };
}

/// <summary>How each frame is compressed. JPEG stands for its whole family.</summary>
internal enum Compression
{
    None,
    Rle,
    Jpeg,
}

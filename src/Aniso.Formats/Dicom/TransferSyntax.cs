using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Dicom;

/// <summary>How a file is encoded, by UID.</summary>
internal static class TransferSyntax
{
    public const string Deflated = Root + ".1.99", Rle = Root + ".5";

    private const string Root = "1.2.840.10008.1.2";

    /// <summary>Whether pixel data of a stated length is plain samples. A file without a meta group names no syntax.</summary>
    public static bool IsNative(string uid) => uid is "" or Root or Root + ".1" or Root + ".2" or Deflated;

    public static string Refusal(string uid)
    {
        const string Jpeg = " or `dcmdjpeg IN OUT` (DCMTK)", JpegLs = " or `dcmdjpls IN OUT` (DCMTK)";
        string ending = uid.StartsWith(Root, StringComparison.Ordinal) ? uid[Root.Length..] : "?";
        (string name, string otherTool) = ending switch
        {
            ".4.50" => ("JPEG Baseline", Jpeg),
            ".4.51" => ("JPEG Extended", Jpeg),
            ".4.57" => ("JPEG Lossless", Jpeg),
            ".4.70" => ("JPEG Lossless, First-Order Prediction", Jpeg),
            ['.', '4', '.', '5' or '6', _] => ("JPEG, a retired process", Jpeg),
            ".4.80" => ("JPEG-LS Lossless", JpegLs),
            ".4.81" => ("JPEG-LS Near-Lossless", JpegLs),
            ".4.90" or ".4.92" => ("JPEG 2000 Lossless", ""),
            ".4.91" or ".4.93" => ("JPEG 2000", ""),
            ".4.201" or ".4.202" or ".4.203" => ("High-Throughput JPEG 2000", ""),
            ".4.110" or ".4.111" or ".4.112" => ("JPEG XL", ""),
            ['.', '4', '.', '1', '0', _, ..] => ("MPEG or HEVC video", ""),
            _ => ("an unknown encoding", ""),
        };
        return $"Its pixels are stored as {name} (transfer syntax {HeaderText.Quote(uid)}), which Aniso does not decode. " +
            $"Decompress it with `gdcmconv -w IN OUT` (GDCM){otherTool}.";
    }
}

using Aniso.Formats.Codecs;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nifti;

/// <summary>Lays out a NIfTI file: version 1, unless the image came from version 2 or has an axis that needs it.</summary>
internal static class NiftiWriter
{
    public static bool IsColour(ImageInfo info) => info.ChannelKind == ChannelKind.Rgb && info.Channels == (info.HasAlpha ? 4 : 3);

    public static RawPlan Plan(string path, string? companion, ImageInfo info)
    {
        (_, string ending, bool gzip) = NiftiFormat.Split(path);
        byte[] header = MakeHeader(info, single: companion is null, IsPacked(info));
        return new RawPlan(_ => header)
        {
            Detached = companion is null ? null : ending == ".hdr" ? (path, companion) : (companion, path),
            Encoding = gzip ? DataEncoding.Gzip : DataEncoding.Raw,
            EncodesHeader = true,
            Planar = IsPlanar(info),
            ChannelMap = IsTensor(info) && info.Channels == 6 ? NiftiCodes.TensorOrder : null,
        };
    }

    /// <summary>Whether each channel is stored as a volume of its own.</summary>
    public static bool IsPlanar(ImageInfo info) => info.Channels > 1 && !IsPacked(info);

    private static bool IsPacked(ImageInfo info) => IsColour(info) && info is { SampleType: SampleType.UInt8, Scale: null };

    private static bool IsTensor(ImageInfo info) => info is { ChannelKind: ChannelKind.SymmetricTensor, Channels: 3 or 6, HasAlpha: false };

    private static byte[] MakeHeader(ImageInfo info, bool single, bool packed)
    {
        var kept = info.Metadata as NiftiMetadata;
        int channels = packed ? 1 : info.Channels;

        // Diffusion programs look for the volumes along the fourth axis. Channels are stored in the same order.
        bool folded = channels > 1 && info is { TimePoints: 1, Gradients: not null };
        int volumes = folded ? channels : info.TimePoints;
        channels = folded ? 1 : channels;
        long rank = channels > 1 ? 5 : volumes > 1 ? 4 : info.Depth > 1 || !info.Geometry.IsFlat() ? 3 : 2;
        if (kept is { Header.IsAnalyze: false } && kept.HasMeaningOf(info) && !folded)
            rank = Math.Max(rank, kept.Header.Integer(NiftiField.Dim));
        ReadOnlySpan<long> dim = [rank, info.Width, info.Height, info.Depth, volumes, channels, 1, 1];
        var header = NiftiHeader.Create(kept is { Header.IsVersion2: true } || dim.ContainsAnyExceptInRange(0, short.MaxValue), single);
        for (int i = 0; i < dim.Length; i++)
            header.SetInteger(NiftiField.Dim, i, dim[i]);
        header.SetInteger(
            NiftiField.Datatype, 0, !packed ? NiftiCodes.Datatype(info.SampleType) : info.HasAlpha ? NiftiCodes.Rgba32 : NiftiCodes.Rgb24);
        header.SetInteger(NiftiField.Bitpix, 0, 8 * (packed ? info.Channels : info.SampleType.Size()));
        header.SetReal(NiftiField.Scale, 0, info.Scale?.Slope ?? 1);
        header.SetReal(NiftiField.Scale, 1, info.Scale?.Intercept ?? 0);
        NiftiGeometry.Write(header, info.Geometry, kept);
        if (kept is not null)
            PutBack(header, kept, info);
        if (folded)
            header.SetInteger(NiftiField.IntentCode, 0, 0);
        if (info.TimePoints > 1)
            header.SetReal(NiftiField.Timing, 1, NiftiGeometry.InOwnUnits(info.Geometry).TimeOrigin ?? 0);
        if (channels > 1 && (info.ChannelKind != ChannelKind.Intensity || kept is null || !kept.HasMeaningOf(info)))
            SetIntent(header, info);

        // NIfTI-1 has the offset as a float, which is exact for multiples of 16 up to 256 MB.
        byte[] extensions = kept?.Extensions ?? [];
        byte[] bytes = new byte[(header.Bytes.Length + 4 + extensions.Length + 15) / 16 * 16];
        if (header.IsVersion2)
            header.SetInteger(NiftiField.VoxOffset, 0, single ? bytes.Length : 0);
        else
            header.SetReal(NiftiField.VoxOffset, 0, single ? bytes.Length : 0);
        header.Bytes.CopyTo(bytes, 0);
        bytes[header.Bytes.Length] = (byte)(extensions.Length > 0 ? 1 : 0);
        extensions.CopyTo(bytes, header.Bytes.Length + 4);
        return bytes;
    }

    private static void PutBack(NiftiHeader header, NiftiMetadata kept, ImageInfo info)
    {
        NiftiHeader old = kept.Header;
        header.CopyFrom(old, NiftiField.Description);
        if (kept.HasValuesOf(info))
            header.CopyFrom(old, NiftiField.DisplayRange);
        if (old.IsAnalyze)
            return;
        if (kept.HasGridOf(info))
            header.CopyFrom(old, NiftiField.DimInfo, NiftiField.SliceStart, NiftiField.SliceEnd, NiftiField.SliceCode, NiftiField.Timing);
        if (kept.HasMeaningOf(info))
            header.CopyFrom(old, NiftiField.IntentCode, NiftiField.IntentParameters, NiftiField.IntentName);
    }

    // Without an intent, ITK takes the fifth axis for one of space.
    private static void SetIntent(NiftiHeader header, ImageInfo info)
    {
        if (IsTensor(info))
        {
            header.SetInteger(NiftiField.IntentCode, 0, NiftiCodes.SymmetricMatrix);
            header.SetReal(NiftiField.IntentParameters, 0, info.Channels == 3 ? 2 : 3);
        }
        else if (IsColour(info))
        {
            header.SetInteger(NiftiField.IntentCode, 0, info.HasAlpha ? NiftiCodes.RgbaVector : NiftiCodes.RgbVector);
        }
        else if (header.Integer(NiftiField.IntentCode) != NiftiCodes.Displacement)
        {
            header.SetInteger(NiftiField.IntentCode, 0, NiftiCodes.Vector);
        }
    }
}

using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Removals;

/// <summary>The file of --residual.</summary>
internal static class ResidualFile
{
    public static void CheckName(Call call)
    {
        if (call.Has(Shared.Residual) && ImageFile.GetExtension(call.Path(Shared.Residual))?.ToLowerInvariant()
            is null or ".png" or ".jpg" or ".jpeg" or ".jpe" or ".jfif" or ".bmp" or ".dcm" or ".dicom" or ".ima")
        {
            throw new UsageException($"{Shared.Residual} needs the ending of a format that holds floats, such as .nii.gz, .nrrd or .tif; " +
                $"not '{call.Path(Shared.Residual)}'. {Shared.Picture} draws what was removed.");
        }
    }

    /// <summary>It lies where the result does, but its values are differences: no padding, no colours and no alpha.</summary>
    public static ImageInfo Describe(ImageInfo result) => result with
    {
        SampleType = SampleType.Float32,
        Scale = null,
        Padding = null,
        IsLabelMap = false,
        IccProfile = default,
        Gradients = null,
        HasAlpha = false,
        ChannelKind = result.HasAlpha ? ChannelKind.Intensity : result.ChannelKind,
    };
}

using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>The value of --noise-model: a model's text, or the word for measuring one.</summary>
internal static class NoiseModels
{
    public const string Auto = "auto";

    // A map, a spectrum or a long series would fill the screen.
    private const int LongestPrinted = 600;

    /// <summary>Stands for a model that is yet to be measured, while the options are checked.</summary>
    public static NoiseModel Pending => NoiseModel.Parse("sd=1");

    public static bool IsAuto(Call call) => call.Text(Shared.NoiseModel) == Auto;

    /// <summary>The model that was given as text, if any.</summary>
    public static NoiseModel? Read(Call call) => call.Text(Shared.NoiseModel) is { } text and not Auto ? NoiseModel.Parse(text) : null;

    /// <summary>The options with the model that denoise finds for the same stages.</summary>
    public static DiffusionOptions Measure(ImageSource source, DiffusionOptions options, CancellationToken cancellationToken)
    {
        var alike = new DenoiseOptions
        {
            DiffusionOnly = options.Patches == 0,
            Rician = options.Rician,
            HotPixels = options.HotPixels,
            AlongTime = options.AlongTime,
            Mask = options.Mask,
            NoData = options.NoData,
            Slices = options.Slices,
            Resources = options.Resources,
        };
        return options with { NoiseModel = Denoiser.Choose(source, alike, cancellationToken).NoiseModel };
    }

    /// <summary>A model for a printed command. A long one that was measured is measured again, which gives the same.</summary>
    public static string Word(NoiseModel model, bool isMeasured) =>
        isMeasured && model.ToString().Length > LongestPrinted ? Auto : model.ToString();
}

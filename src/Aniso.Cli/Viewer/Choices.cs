namespace Aniso.Cli.Viewer;

/// <summary>The settings of a request.</summary>
/// <param name="Denoise">The options of denoise.</param>
/// <param name="Filter">What is run: the denoiser's choice, or the parameters that were set by hand.</param>
/// <param name="IsByHand">Whether the command is filter, and not denoise.</param>
/// <param name="IsStored">Whether what is shown must be what the file holds: rounded to its type, and compressed without loss.</param>
internal sealed record Settings(DenoiseOptions Denoise, DiffusionOptions Filter, bool IsByHand, bool IsStored);

/// <summary>Turns a request into settings, and remembers what the denoiser chose.</summary>
internal sealed class Choices(ViewedImage image) : IDisposable
{
    private readonly Latest<DenoiseOptions, DenoiseChoice> chosen = new(mostKept: 16);

    public async Task<DenoiseChoice> Choose(DenoiseOptions options)
    {
        DenoiseOptions plain = options with { Strength = 1 };
        return (await chosen.Get(plain, token => Denoiser.Choose(image.Source, plain, token))).WithStrength(options.Strength);
    }

    public async Task<Settings> Read(Query query)
    {
        DenoiseOptions denoise = query.GetDenoising();
        bool isStored = query.Flag("stored") is true;
        if (query.Flag("denoise") is true)
            return new Settings(denoise, (await Choose(denoise)).Options, IsByHand: false, isStored);
        DiffusionOptions filter = query.GetDiffusion() with
        {
            Mask = denoise.Mask,
            NoData = denoise.NoData,
            Slices = denoise.Slices,
            AlongTime = denoise.AlongTime,
            Resources = denoise.Resources,
        };
        if (query.Flag("model") is true)
        {
            filter = filter with
            {
                NoiseModel = (await Choose(denoise)).NoiseModel,
                Patches = query.GetPatches(),
                Rician = denoise.Rician,
                HotPixels = denoise.HotPixels,
            };
        }

        filter.Validate();
        return new Settings(denoise, filter, IsByHand: true, isStored);
    }

    public void Dispose() => chosen.Dispose();
}

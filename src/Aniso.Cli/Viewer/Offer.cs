using Aniso.Cli.Commands;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Viewer;

/// <summary>The command and the Python call that write what the page shows.</summary>
internal sealed class Offer(Call call, ViewedImage image, Settings settings)
{
    /// <summary>The options for further files, which only the command writes.</summary>
    public static readonly Setting[] SideFiles = [.. Shared.Checking.Members, Shared.Report];

    private readonly string verb = settings.IsByHand ? "filter" : "denoise";
    private readonly List<(Setting Option, string Value)> options =
    [
        .. settings.IsByHand ? ListFilter(call, settings) : ListDenoise(call, settings.Denoise),
        .. Repeat(call, Shared.Streaming.Members),
    ];

    public string Output => image.Result.GetName(lossless: settings.IsStored);

    public string Command => FilterCommandLine.Join(call, verb, Output, [.. options, .. Repeat(call, SideFiles)]);

    public string Python => PythonCall.For(verb, call.Path(Shared.In), Output, options, image);

    /// <summary>What the command would say of itself in the result's header.</summary>
    public string Header => Derivation.Describe(verb, options.ToDictionary(pair => pair.Option.Name, pair => pair.Value), frameTime: null);

    private static IEnumerable<(Setting, string)> Repeat(Call call, IEnumerable<Setting> wanted) =>
        wanted.Where(call.Has).Select(option => (option, call.Text(option)!));

    private static List<(Setting, string)> ListFilter(Call call, Settings settings)
    {
        // In place of a long model, filter can measure it again, but only as denoise would for the same stages.
        (DenoiseOptions denoise, DiffusionOptions filter) = (settings.Denoise, settings.Filter);
        bool isMeasured = denoise is { Noise: null, NoiseModel: null } && denoise.DiffusionOnly == (filter.Patches == 0);
        return FilterCommandLine.List(call, filter, isMeasured);
    }

    private static List<(Setting, string)> ListDenoise(Call call, DenoiseOptions options)
    {
        (Setting Option, string? Value)[] own =
        [
            (DenoiseCommand.Strength, options.Strength == 1 ? null : Values.Format(options.Strength)),
            (DenoiseCommand.Noise, options.Noise is double noise ? Values.Format(noise) : null),
            (Shared.NoiseModel, options.NoiseModel?.ToString()),
            (DenoiseCommand.DiffusionOnly, options.DiffusionOnly ? "" : null),
            (Shared.Rician, options.Rician ? "" : null),
            (Shared.HotPixels, options.HotPixels ? "" : null),
            (Shared.AlongTime, options.AlongTime ? "" : null),
        ];
        IEnumerable<(Setting, string)> given = from pair in own where pair.Value is not null select (pair.Option, pair.Value);
        return [.. given, .. FilterCommandLine.ListShared(call, options)];
    }
}

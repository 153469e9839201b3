namespace Aniso.Native.Operations;

/// <summary>What the denoiser finds in an image, without filtering it.</summary>
internal static class Choice
{
    public static JsonObject Describe(Request request)
    {
        DenoiseOptions options = FilterOptions.ForDenoise(request);
        request.Options.CheckAllKnown();
        return AddTo([], request, Denoiser.Choose(request.Image, options, request.Caller.CancellationToken));
    }

    /// <summary>Gives a message the parameters and the noise of each channel, and the caller the suggestions.</summary>
    public static JsonObject AddTo(JsonObject message, Request request, DenoiseChoice choice)
    {
        foreach (UserMessage suggestion in choice.Suggestions)
            request.Caller.Note(suggestion);
        (ImageInfo info, DiffusionOptions options) = (request.Image.Info, choice.Options);
        int volumes = options.AlongTime ? info.Depth : info.TimePoints * (options.Slices ? info.Depth : 1);
        JsonNode Deviation(int channel) => info.HasAlpha && channel == info.Channels - 1 ? 0
            : Math.Sqrt(Enumerable.Range(0, volumes).Average(volume => Math.Pow(choice.NoiseModel.GetDeviation(channel, volume), 2)));
        message["parameters"] = ToKeywords(options);
        message["noise"] = new JsonArray([.. Enumerable.Range(0, info.Channels).Select(Deviation)]);
        return message;
    }

    /// <summary>If the request asks for it, puts in the model that denoise finds for the same stages.</summary>
    public static DiffusionOptions CompleteNoiseModel(Request request, DiffusionOptions options) =>
        request.Options.Text("noise_model") == FilterOptions.Auto
            ? Cli.Running.NoiseModels.Measure(request.Image, options, request.Caller.CancellationToken)
            : options;

    /// <summary>The keywords with which filter gives the denoiser's result.</summary>
    private static JsonObject ToKeywords(DiffusionOptions options)
    {
        JsonObject keywords = new()
        {
            ["method"] = options.Method.Name,
            ["time"] = options.Time,
            ["lambda_"] = options.Method.UsesLambda ? options.Lambda : null,
            ["sigma"] = options.Sigma,
            ["rho"] = options.Rho,
            ["exponent"] = options.Method.UsesExponent ? options.Exponent : null,
            ["alpha"] = options.Alpha,
            ["no_adimensionize"] = !options.Adimensionize,
            ["noise_model"] = options.NoiseModel?.ToString(),
            ["patches"] = options.Patches > 0 ? options.Patches : null,
            ["rician"] = options.Rician,
            ["hot_pixels"] = options.HotPixels,
            ["along_time"] = options.AlongTime,
            ["slices"] = options.Slices,
            ["nodata"] = options.NoData is double value && double.IsFinite(value) ? value : null,
        };
        foreach ((string name, JsonNode? given) in keywords.ToArray())
        {
            if (given?.GetValueKind() is null or System.Text.Json.JsonValueKind.False)
                keywords.Remove(name);
        }

        return keywords;
    }
}

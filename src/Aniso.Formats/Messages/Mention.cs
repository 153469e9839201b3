using Aniso.Formats.Samples;

namespace Aniso.Formats.Messages;

/// <summary>The options that errors and warnings speak of, marked so that each front end can put in its own name for them.</summary>
internal static class Mention
{
    public static string Axes(string? value = null) => UserMessage.Mention(nameof(ReadOptions.Axes), value);

    public static string Series(string? value = null) => UserMessage.Mention(nameof(ReadOptions.Series), value);

    public static string Spacing() => UserMessage.Mention(nameof(Geometry.Spacing));

    public static string Slices() => UserMessage.Mention(nameof(RunOptions.Slices));

    public static string Mask() => UserMessage.Mention(nameof(RunOptions.Mask));

    public static string NoData(string value) => UserMessage.Mention(nameof(RunOptions.NoData), value);

    public static string Compression(string value) => UserMessage.Mention(nameof(WriteOptions.Compression), value);

    public static string Force() => UserMessage.Mention(nameof(WriteOptions.Force));

    /// <summary>The option for the stored type, with the types that the user may choose from.</summary>
    public static string Type(params SampleType[] types) =>
        UserMessage.Mention(nameof(WriteOptions.SampleType), string.Join(", ", types.Select(type => type.Name())));
}

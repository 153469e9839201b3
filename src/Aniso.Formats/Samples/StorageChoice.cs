using Aniso.Formats.Messages;

namespace Aniso.Formats.Samples;

/// <summary>The sample type and value scale in which an image goes into a format.</summary>
/// <param name="Info">The image as it is stored.</param>
/// <param name="MayClip">False where the type is a narrower one that nobody asked for, so that a value outside it is an error.</param>
internal readonly record struct StorageChoice(ImageInfo Info, bool MayClip)
{
    public static StorageChoice For(ImageFormat format, string path, ImageInfo info, SampleType? wanted, Action<string> warn)
    {
        SampleType[] types = format.GetWritableTypes(info);
        if (wanted is { } type)
        {
            if (Array.IndexOf(types, type) < 0)
                throw new ImageFormatException(path, $"{format.Name} cannot store {type.Name()}. {Advice(types)}");
            ValueScale? scale = type == info.SampleType && type.IsInteger() && format.HoldsScaleOf(path, info) ? info.Scale : null;
            return new(info with { SampleType = type, Scale = scale }, MayClip: true);
        }

        SampleType own = info.SampleType;
        bool losesScale = info.Scale is not null && !format.HoldsScaleOf(path, info);
        if (!losesScale && Array.IndexOf(types, own) >= 0)
            return new(info, MayClip: true);

        string what = losesScale ? $"{own.Name()} with a slope and intercept" : own.Name();
        SampleType needed = !losesScale ? own : own.Size() <= 2 || own == SampleType.Float32 ? SampleType.Float32 : SampleType.Float64;
        SampleType[] wider = [.. types.Where(t => Contains(t, needed)).OrderBy(t => t.Size()).ThenBy(t => !t.IsInteger())];
        bool whole = own.IsInteger() && (info.Scale is not { } s || (double.IsInteger(s.Slope) && double.IsInteger(s.Intercept)));
        SampleType[] integers =
            whole ? [.. types.Where(t => t.IsInteger()).OrderBy(t => -t.Size()).ThenBy(t => t.IsSigned() != own.IsSigned())] : [];
        SampleType[] choices = [.. wider, .. integers];
        if (choices.Length == 0)
            throw new ImageFormatException(path, $"{format.Name} cannot store {what} without losing values. {Advice(types)}");

        warn($"{format.Name} cannot store {what}, so the values are written as {choices[0].Name()}.");
        return new(info with { SampleType = choices[0], Scale = losesScale ? null : info.Scale }, MayClip: wider.Length > 0);
    }

    private static string Advice(SampleType[] types) => $"Choose {Mention.Type(types)}, or a format such as .nrrd.";

    /// <summary>Whether every value of <paramref name="narrow"/> is also one of <paramref name="wide"/>.</summary>
    private static bool Contains(SampleType wide, SampleType narrow) =>
        wide == narrow
            || (wide.Size() > narrow.Size() && (!wide.IsInteger() || (narrow.IsInteger() && (wide.IsSigned() || !narrow.IsSigned()))));
}

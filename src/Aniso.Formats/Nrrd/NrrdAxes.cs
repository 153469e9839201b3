using Aniso.Formats.Headers;
using Aniso.Formats.Raw;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nrrd;

/// <summary>Works out which axes of a NRRD are space, time and channels. Axes are numbered from the fastest, as in the header.</summary>
internal static class NrrdAxes
{
    /// <summary>A letter for each axis, and whether the letters are the user's.</summary>
    public static (string Letters, bool Chosen) Find(NrrdHeader header, long[] sizes, string? wanted, Action<string> warn)
    {
        long[] shape = [.. sizes];
        Array.Reverse(shape);
        string[]? kinds = header.PerAxis("kinds"), directions = header.PerAxis("space directions");
        bool stated = directions is not null;
        for (int i = 0; i < sizes.Length; i++)
            stated |= !IsUnknown(kinds?[i]) || !double.IsNaN(header.Number("spacings", i));
        if (!stated)
            return (Reversed(AxisOrder.Choose(header.Path, wanted, shape, warn)), true);

        string letters = FromHeader(header, sizes, kinds, directions) ?? throw AxisOrder.TooMany(header.Path, shape);
        if (wanted is null || wanted.Is(new RawLayout(header.Path, Reversed(letters), shape, SampleType.UInt8).Info.Axes))
            return (letters, false);

        // The user may rename any axis, except that one with a direction in space must stay spatial.
        string chosen = Reversed(AxisOrder.Check(header.Path, wanted, shape));
        for (int i = 0; i < sizes.Length; i++)
        {
            if (directions is not null && chosen[i] != letters[i] && (chosen[i] is 'x' or 'y' or 'z' || letters[i] is 'x' or 'y' or 'z'))
                return (letters, false);
        }

        return (chosen, true);
    }

    /// <summary>What a kind of axis makes of the channels, and which of them to read where it holds more than a symmetric tensor.</summary>
    public static (ChannelKind Kind, bool Alpha, int[]? Map) Interpret(string? kind, int channels) =>
        (kind?.ToLowerInvariant(), channels) switch
        {
            ("rgb-color" or "rgbcolor" or "rgb" or "3-color" or "3color", 3) => (ChannelKind.Rgb, false, null),
            ("rgba-color" or "rgbacolor" or "rgba", 4) => (ChannelKind.Rgb, true, null),
            ("2d-symmetric-matrix" or "2d-sym-matrix" or "2d-symmetric-tensor" or "2d-sym-tensor", 3)
                or ("3d-symmetric-matrix" or "3d-sym-matrix" or "3d-symmetric-tensor" or "3d-sym-tensor", 6) =>
                (ChannelKind.SymmetricTensor, false, null),
            ("2d-masked-symmetric-matrix", 4) => (ChannelKind.SymmetricTensor, false, [1, 2, 3]),
            ("3d-masked-symmetric-matrix", 7) => (ChannelKind.SymmetricTensor, false, [1, 2, 3, 4, 5, 6]),
            ("2d-matrix", 4) => (ChannelKind.SymmetricTensor, false, [0, 1, 3]),
            ("3d-matrix", 9) => (ChannelKind.SymmetricTensor, false, [0, 1, 2, 4, 5, 8]),
            ("2d-masked-matrix", 5) => (ChannelKind.SymmetricTensor, false, [1, 2, 4]),
            ("3d-masked-matrix", 10) => (ChannelKind.SymmetricTensor, false, [1, 2, 3, 5, 6, 9]),
            ("vector" or "covariant-vector" or "normal" or "point" or "2-vector" or "3-vector" or "4-vector"
                or "3-gradient" or "3-normal", > 1) =>
                (ChannelKind.Vector, false, null),
            _ => (ChannelKind.Intensity, false, null),
        };

    public static bool IsUnknown(string? kind) => kind is null or "???" || kind.Is("none");

    public static string Reversed(string letters)
    {
        char[] reversed = letters.ToCharArray();
        Array.Reverse(reversed);
        return new string(reversed);
    }

    private static string? FromHeader(NrrdHeader header, long[] sizes, string[]? kinds, string[]? directions)
    {
        bool anySpacing = false;
        for (int i = 0; i < sizes.Length; i++)
            anySpacing |= !double.IsNaN(header.Number("spacings", i));

        char[] letters = new char[sizes.Length];
        int spatial = 0;
        for (int i = 0; i < sizes.Length; i++)
        {
            string? kind = kinds?[i];
            bool domain = kind.Is("domain") || kind.Is("space");
            bool inSpace = directions is not null ? header.Vector("space directions", directions[i]) is not null
                : domain || (IsUnknown(kind) && (!anySpacing || !double.IsNaN(header.Number("spacings", i)) || (i > 0 && spatial < 3)));
            if (inSpace && !kind.Is("time") && spatial < 3)
                letters[i] = "xyz"[spatial++];
            else if (sizes[i] == 1)
                letters[i] = AxisOrder.Unused;
            else if (inSpace || kind.Is("time"))
                letters[i] = 't';
            else if (!(domain || IsUnknown(kind) || kind.Is("list")))
                letters[i] = 'c';
        }

        // An axis that is still unnamed is time if it is the slowest, and channels otherwise.
        for (int i = 0; i < letters.Length; i++)
        {
            bool series = i == letters.Length - 1 ? !letters.Contains('t') : letters.Contains('c');
            if (letters[i] == 0)
                letters[i] = series ? 't' : 'c';
        }

        return letters.AsSpan().Count('t') > 1 || letters.AsSpan().Count('c') > 1 ? null : new string(letters);
    }
}

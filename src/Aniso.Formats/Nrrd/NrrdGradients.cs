using System.Globalization;
using Aniso.Formats.Headers;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nrrd;

/// <summary>
/// The DWMRI keys of 3D Slicer and Teem. They give one b value, that of the longest gradient; the others' go with the square of their
/// length. The vectors are in the measurement frame.
/// </summary>
internal static class NrrdGradients
{
    private const string BValue = "DWMRI_b-value", Gradient = "DWMRI_gradient_", Matrix = "DWMRI_B-matrix_";

    public static bool IsNote(string line) => line.StartsWith("DWMRI_", StringComparison.Ordinal) || line.TrimEnd() == "modality:=DWMRI";

    public static DiffusionGradient[]? Read(NrrdHeader header, NrrdSpace? space, ImageInfo info, Action<string> warn)
    {
        if (header.Keys.GetValueOrDefault(BValue) is not { } nominal)
            return null;
        int count = info.TimePoints > 1 ? info.TimePoints : info.Channels;
        try
        {
            double b = HeaderText.Number(header.Path, BValue, nominal);
            if (ReadVectors(header, count) is { } vectors && b >= 0 && double.IsFinite(b))
            {
                Xyz[] frame = header.Items("measurement frame") is [_, _, _] items
                    ? Array.ConvertAll(items, item => Placement.ToXyz(header.Vector("measurement frame", item)).Unit())
                    : AxisDirections.Identity.ToArray();
                double longest = vectors.Max(Vectors.Length);
                DiffusionGradient[] gradients = [.. vectors.Select(g => g.Length() == 0 ? default : new DiffusionGradient(
                    b * Square(g.Length() / longest),
                    frame[0].Times(g.X).Plus(frame[1].Times(g.Y)).Plus(frame[2].Times(g.Z)).Unit().Times(space?.Signs ?? new(1, 1, 1))))];
                if (Array.TrueForAll(gradients, gradient => double.IsFinite(gradient.BValue + gradient.Direction.Length())))
                    return gradients;
            }
        }
        catch (ImageFormatException)
        {
            // The warning below covers a number that does not parse.
        }

        warn($"The DWMRI keys do not give a gradient for each of the {count} volumes, so only NRRD output keeps them.");
        return null;
    }

    /// <summary>The keys for a header whose measurement frame is its space.</summary>
    public static IEnumerable<string> Compose(IReadOnlyList<DiffusionGradient> gradients, NrrdSpace? space)
    {
        double largest = gradients.Max(gradient => gradient.BValue);
        yield return "modality:=DWMRI";
        yield return $"{BValue}:={HeaderText.Format(largest)}";
        foreach ((int i, (double b, Xyz direction)) in gradients.Index())
        {
            Xyz g = b > 0 && direction != default ? direction.Unit().Times(Math.Sqrt(b / largest)) : default;
            yield return $"{Gradient}{Number(i)}:={HeaderText.Format(g.Times(space?.Signs ?? new(1, 1, 1)).ToArray())}";
        }
    }

    // Vectors that were rounded to a few digits are meant to be equally long.
    private static double Square(double ratio) => ratio > 0.999 ? 1 : Math.Round(ratio * ratio, 12);

    private static string Number(int index) => index.ToString("D4", CultureInfo.InvariantCulture);

    /// <summary>A volume without a key of its own repeats the one before it, as often as DWMRI_NEX says.</summary>
    private static List<Xyz>? ReadVectors(NrrdHeader header, int count)
    {
        List<Xyz> vectors = [];
        while (vectors.Count < count)
        {
            string number = Number(vectors.Count);
            long repeats = HeaderText.Integer(header.Path, "DWMRI_NEX", header.Keys.GetValueOrDefault("DWMRI_NEX_" + number, "1"));
            Xyz? vector = header.Keys.TryGetValue(Gradient + number, out string? text)
                ? Placement.ToXyz(HeaderText.Numbers(header.Path, Gradient, text, 3))
                : header.Keys.TryGetValue(Matrix + number, out text) ? FromMatrix(HeaderText.Numbers(header.Path, Matrix, text, 6)) : null;
            if (vector is null || repeats < 1 || repeats > Math.Min(count - vectors.Count, ushort.MaxValue))
                return null;
            vectors.AddRange(Enumerable.Repeat(vector.Value, (int)repeats));
        }

        return header.Keys.ContainsKey(Gradient + Number(count)) ? null : vectors;
    }

    /// <summary>A B matrix, xx xy xz yy yz zz, is g·gᵀ: each column lies along g, and the trace is the square of its length.</summary>
    private static Xyz FromMatrix(double[] m)
    {
        Xyz column = new Xyz[] { new(m[0], m[1], m[2]), new(m[1], m[3], m[4]), new(m[2], m[4], m[5]) }.MaxBy(Vectors.Length);
        return column == default ? default : column.Unit().Times(Math.Sqrt(m[0] + m[3] + m[5]));
    }
}

using System.Globalization;
using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nifti;

/// <summary>
/// The .bval and .bvec files beside a NIfTI image. In FSL's convention the vectors lie along the image axes, with x negated where the
/// affine's determinant is positive.
/// </summary>
internal static class FslGradients
{
    private const double Tolerance = 1e-7;

    /// <summary>Those of the two files that exist.</summary>
    public static string[] ListFiles(string image) => [.. new[] { Find(image, ".bval"), Find(image, ".bvec") }.OfType<string>()];

    /// <summary>Files that do not fit the image are no reason to refuse its pixels.</summary>
    public static DiffusionGradient[]? Read(string image, ImageInfo info, Action<string> warn)
    {
        string[] files = ListFiles(image);
        try
        {
            return files switch
            {
                [] => null,
                [string bval, string bvec] => Read(bval, bvec, info),
                _ => throw new InvalidDataException($"{Path.GetFileName(files[0])} needs its other half, .bval or .bvec, beside it."),
            };
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            warn($"The diffusion gradients are left out: {error.Message}");
            return null;
        }
    }

    /// <summary>None are written where the right ones are there already, as when dwi.nii becomes dwi.nii.gz.</summary>
    public static (string Path, byte[] Contents)[] Compose(string image, ImageInfo info)
    {
        if (info.Gradients is not { } gradients || Read(image, info, _ => { })?.Zip(gradients, AreAlike).All(alike => alike) == true)
            return [];

        // The rows of a matrix's inverse are the cross products of its columns, over the determinant.
        (Xyz x, Xyz y, Xyz z) = GetAxes(info.Geometry);
        Xyz[] inverse = [y.Cross(z), z.Cross(x), x.Cross(y)];
        string vectors = string.Concat(inverse.Select(row => Line(gradients.Select(g => row.Dot(g.Direction) / x.Dot(inverse[0])))));
        string stem = NiftiFormat.Split(image).Stem;
        return
        [
            (stem + ".bval", Encoding.ASCII.GetBytes(Line(gradients.Select(gradient => gradient.BValue)))),
            (stem + ".bvec", Encoding.ASCII.GetBytes(vectors)),
        ];

        static string Line(IEnumerable<double> numbers) => string.Join(' ', numbers.Select(
            number => (Math.Round(number, 9) + 0.0).ToString("0.#########", CultureInfo.InvariantCulture))) + "\n";
    }

    private static bool AreAlike(DiffusionGradient a, DiffusionGradient b) =>
        Math.Abs(a.BValue - b.BValue) < Tolerance && a.Direction.Minus(b.Direction).Length() < Tolerance;

    private static string? Find(string image, string ending)
    {
        string name = NiftiFormat.Split(image).Stem + ending;
        return Array.Find([name, name + "s"], File.Exists);
    }

    /// <summary>Where FSL's three components point. It takes an image without an affine for left-handed, and negates nothing.</summary>
    private static AxisDirections GetAxes(Geometry geometry)
    {
        AxisDirections axes = geometry.Directions ?? AxisDirections.Identity;
        return geometry.IsPlaced() && axes.X.Cross(axes.Y).Dot(axes.Z) > 0 ? axes with { X = axes.X.Times(-1) } : axes;
    }

    private static DiffusionGradient[] Read(string bval, string bvec, ImageInfo info)
    {
        int count = info.TimePoints > 1 ? info.TimePoints : info.Channels;
        double[] b = [.. ReadRows(bval).SelectMany(row => row)];
        if (b.Length != count)
            throw new InvalidDataException($"{Path.GetFileName(bval)} has {b.Length} numbers, but the image has {count} volumes.");
        if (!Array.TrueForAll(b, value => value >= 0))
            throw new InvalidDataException($"{Path.GetFileName(bval)} has a b value that is negative or no number.");

        // FSL has a row for each axis. Other programs write a row for each volume.
        List<double[]> rows = ReadRows(bvec);
        bool byAxis = rows.Count == 3 && rows.TrueForAll(row => row.Length == count);
        if (!byAxis && !(rows.Count == count && rows.TrueForAll(row => row.Length == 3)))
            throw new InvalidDataException($"{Path.GetFileName(bvec)} must have 3 rows of {count} numbers, with decimal points.");
        (Xyz x, Xyz y, Xyz z) = GetAxes(info.Geometry);
        return [.. b.Select((value, i) =>
        {
            // Some programs give a volume without weighting the direction NaN.
            Xyz v = byAxis ? new Xyz(rows[0][i], rows[1][i], rows[2][i]) : Placement.ToXyz(rows[i]);
            return new DiffusionGradient(value, double.IsNaN(v.Length()) ? default : x.Times(v.X).Plus(y.Times(v.Y)).Plus(z.Times(v.Z)));
        })];
    }

    private static List<double[]> ReadRows(string path)
    {
        // A pipe has no length, and opening one could wait for ever.
        string name = Path.GetFileName(path);
        if ((File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
            is not FileInfo { Length: > 0 and <= HeaderText.LargestHeader })
            throw new InvalidDataException($"{name} is empty, or has over {HeaderText.LargestHeader >> 20} MB.");

        return [.. File.ReadLines(path)
            .Select(line => HeaderText.Words(line.Split('#')[0].Replace(',', ' ').Replace(';', ' ').Replace('\u2212', '-').Trim('\u001A')))
            .Where(words => words.Length > 0).Select(words => Array.ConvertAll(words, Parse))];

        double Parse(string word) =>
            double.TryParse(word.Trim('"'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsInfinity(value)
                ? value
                : throw new InvalidDataException($"{name} has {HeaderText.Quote(word)} where a number belongs.");
    }
}

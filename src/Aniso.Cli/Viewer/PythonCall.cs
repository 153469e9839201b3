using System.Globalization;
using System.Text;
using Aniso.Cli.Commands;
using Aniso.Cli.Parsing;

namespace Aniso.Cli.Viewer;

/// <summary>Words a command line as a Python program. The package's keywords are the command's options.</summary>
internal static class PythonCall
{
    public static string For(string verb, string input, string output, List<(Setting Option, string Value)> options, ViewedImage image)
    {
        string Keywords(Func<Setting, bool> belongs) =>
            string.Concat(options.Where(pair => belongs(pair.Option)).Select(pair => Word(pair, image.Info)));
        static bool Reads(Setting option) => option != Shared.Spacing && Shared.Reading.Members.Contains(option);
        static bool Writes(Setting option) => Shared.Writing.Members.Contains(option);

        // A result has the input's type, and would be rounded to that before it is written as another.
        string unrounded = options.Find(pair => pair.Option == Shared.Type).Value is { } type
            ? $", type={Quote(Shared.Type.Parse(type) == SampleType.Float32 ? "float32" : "float64")}"
            : "";
        List<string> lines = ["import aniso", $"image = aniso.read({Quote(input)}{Keywords(Reads)})"];
        if (image.Mask is { } mask)
        {
            lines.Add($"mask = aniso.read({Quote(options.Find(pair => pair.Option == Shared.Mask).Value)}).data");
            lines.AddRange(PythonMask.Fit(mask.Info, image.Info.Geometry, image.MaskLiesElsewhere));
        }

        lines.Add($"result = aniso.{verb}(image{Keywords(option => !Reads(option) && !Writes(option))}{unrounded})");
        lines.Add($"aniso.write({Quote(output)}, result{Keywords(Writes)})");
        return string.Join('\n', lines);
    }

    private static string Word((Setting Option, string Value) pair, ImageInfo image)
    {
        (Setting option, string text) = pair;
        static string Tuple(IEnumerable<double> numbers) => $"({string.Join(", ", numbers.Select(Values.Format))})";

        string value = option switch
        {
            { Placeholder: null } => "True",
            _ when option == Shared.Mask => "mask",
            _ when option == Shared.Spacing && image.Geometry.Spacing is { } h => Tuple(image.Depth > 1 ? [h.Z, h.Y, h.X] : [h.Y, h.X]),
            Setting<int[]> => Tuple(Values.Numbers(option.Name, text)),
            _ when option == Shared.RawOffset => Values.Long(option.Name, text).ToString(CultureInfo.InvariantCulture),
            Setting<double?> => Values.Format(Values.Number(option.Name, text)),
            _ => Quote(text),
        };
        return $", {option.Name[2..].Replace('-', '_')}{(option == FilterCommand.Lambda ? "_" : "")}={value}";
    }

    private static string Quote(string text)
    {
        var literal = new StringBuilder("\"");
        foreach (char letter in text)
        {
            if (char.IsControl(letter))
                literal.Append(CultureInfo.InvariantCulture, $"\\x{(int)letter:x2}");
            else
                literal.Append(letter is '"' or '\\' ? "\\" : "").Append(letter);
        }

        return literal.Append('"').ToString();
    }
}

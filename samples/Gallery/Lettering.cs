using System.Numerics;

namespace Gallery;

/// <summary>A stroke font for labels, so that the pictures depend on no installed one.</summary>
internal static class Lettering
{
    public const int Height = 24;

    private const float Unit = 1.7f, Advance = 6, HalfStroke = 0.75f;

    // Polylines, split by bars, of points written as two digits: x from 0 to 4, and y from 0 (ascender) by 6 (baseline) to 8.
    private static readonly Dictionary<char, string> Glyphs = new()
    {
        [' '] = "",
        ['-'] = "04 44",
        ['.'] = "25 26",
        [','] = "25 26 17",
        ['a'] = "12 32 43 46|44 14 05 16 36 45",
        ['b'] = "00 06 36 45 43 32 02",
        ['c'] = "42 12 03 05 16 46",
        ['d'] = "40 46 16 05 03 12 42",
        ['e'] = "04 44 43 32 12 03 05 16 36",
        ['f'] = "40 30 21 26|02 42",
        ['g'] = "46 16 05 03 12 42 47 38 18",
        ['h'] = "00 06|02 32 43 46",
        ['i'] = "20 20|12 22 26|16 36",
        ['k'] = "00 06|32 04|14 46",
        ['l'] = "10 20 25 36",
        ['m'] = "06 02 32 43 46|22 26",
        ['n'] = "06 02 32 43 46",
        ['o'] = "12 32 43 45 36 16 05 03 12",
        ['p'] = "08 02 32 43 45 36 06",
        ['r'] = "12 16|13 22 42",
        ['s'] = "42 12 03 14 34 45 36 06",
        ['t'] = "10 15 26 46|02 42",
        ['u'] = "02 05 16 46 42",
        ['v'] = "02 26 42",
        ['w'] = "02 16 23 36 42",
        ['x'] = "02 46|42 06",
        ['y'] = "02 26|42 18 08",
        ['B'] = "03 33 44 45 36 06 00 30 41 42 33",
        ['0'] = "10 30 41 45 36 16 05 01 10",
        ['1'] = "11 20 26|16 36",
        ['2'] = "01 10 30 41 42 06 46",
        ['3'] = "01 10 30 41 42 33 23|33 44 45 36 16 05",
        ['4'] = "36 30 04 44",
        ['5'] = "40 00 02 32 43 45 36 06",
        ['6'] = "30 10 01 05 16 36 45 44 33 03",
        ['7'] = "00 40 16",
        ['8'] = "13 02 01 10 30 41 42 33 13 04 05 16 36 45 44 33",
        ['9'] = "43 13 02 01 10 30 41 45 36 16",
    };

    /// <summary>A pixel's ink, from 0 to 1, with x measured from the middle of the text and y from the top of its line.</summary>
    public static double Ink(string text, double x, double y)
    {
        double column = x / Unit / Advance + text.Length / 2.0;
        if (column < 0 || column >= text.Length)
            return 0;
        var point = new Vector3((float)(column % 1 * Advance - 1), (float)(y - 6) / Unit, 0);
        double distance = double.MaxValue;
        foreach (string stroke in Glyphs[text[(int)column]].Split('|'))
        {
            Vector3 Corner(int i) => new(stroke[i] - '0', stroke[i + 1] - '0', 0);
            for (int i = 3; i < stroke.Length; i += 3)
                distance = Math.Min(distance, Pixels.DistanceToSegment(point, Corner(i - 3), Corner(i)));
        }

        return Pixels.Coverage(distance * Unit - HalfStroke);
    }
}

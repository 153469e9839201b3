using System.Numerics;
using System.Text;

namespace Aniso.Cli.Removals;

/// <summary>The straight lines of a letter, and how far on the next one starts.</summary>
internal sealed record Glyph((Vector2 From, Vector2 To)[] Lines, int Advance);

/// <summary>A plotter's lettering for captions, so that a picture needs no font on the machine and is the same on all.</summary>
internal static class StrokeFont
{
    public const int Height = 8;

    // Spaces separate strokes, and each point of a stroke is a digit for x and one for y. Capitals run from y = 0 to the baseline at 6,
    // small letters start at 2, and tails end at 8.
    private static readonly string[] Ascii =
    [
        "", "0004 0606", "0001 2021", "1016 3036 0242 0444", "4111021333443505 2026", "0640 0010110100 3545463635", // space to %
        "46121120310405162644", "0001", "10020517", "00121507", "2125 0244 0442", "2125 0343", "151607", "0333", "0606", "0630", // & to /
        "103041453616050110", "112026 1636", "01103041420646", "01103041423323 334445361605", "36300444", // 0 to 4
        "400002324345361605", "30100105163645443303", "004016", "13020110304142331304051636454433", "16364541301001021343", // 5 to 9
        "0202 0606", "1212 151607", "310335", "0242 0444", "013305", "01103041422324 2626", "343212144441301001051636", // : to @
        "062046 1434", "06003041423303 3344453606", "4130100105163645", "00304145360600", "40000646 0333", "400006 0333", // A to F
        "41301001051636454323", "0006 4046 0343", "0020 1016 0626", "3035261605", "0006 4004 1346", "000646", "0600346066", // G to M
        "06004640", "104051554616050110", "06003041423303", "104051554616050110 3457", "06003041423303 2346", // N to R
        "413010010213334445361605", "0040 2026", "000516364540", "002640", "0016325660", "0046 4006", "002340 2326", "00400646", // S to Z
        "10000717", "0036", "00101707", "022042", "0747", "0011", // [ to `
        "12324346 441405163645", "0006 0312324345361605", "4332120305163645", "4046 4332120305163645", "04444332120305163646", // a to e
        "30201116 0232", "42473818 4332120305163645", "0006 0312324346", "0206 0000", "121708 1010", "0006 320436", "000516", // f to l
        "0206 0312223336 3342526366", "0206 0312324346", "123243453616050312", "0208 0312324345361605", // m to p
        "4248 4332120305163645", "0206 042232", "4212031434453606", "10152636 0232", "0205163645 4246", "022642", // q to v
        "0216335662", "0246 4206", "0226 421808", "02420646", "20111203141627", "0007", "00111223141607", "03123443", // w to ~
    ];

    private const string Accented = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüýÿ";
    private const string Bare = "AAAAAACEEEEIIIINOOOOOOUUUUYaaaaaaceeeeiiiinoooooouuuuyy";

    /// <summary>Latin letters lose their accents. Any other letter, and any control code, is an empty box.</summary>
    public static Glyph Get(Rune letter)
    {
        int accent = letter.IsBmp ? Accented.IndexOf((char)letter.Value, StringComparison.Ordinal) : -1;
        string strokes = (accent >= 0 ? Bare[accent] : letter.Value) switch
        {
            >= ' ' and <= '~' and var code => Ascii[code - ' '],
            '±' => "2024 0242 0646",
            'µ' or 'μ' => "0208 05163645 4246",
            _ => "0141460601",
        };
        (Vector2 From, Vector2 To)[] lines = [.. strokes.Split(' ').SelectMany(stroke =>
        {
            Vector2[] points = [.. stroke.Chunk(2).Select(point => new Vector2(point[0] - '0', point[1] - '0'))];
            return points.Zip(points.Skip(1));
        })];
        return new Glyph(lines, lines.Length == 0 ? 3 : 2 + (int)lines.Max(line => Math.Max(line.From.X, line.To.X)));
    }
}

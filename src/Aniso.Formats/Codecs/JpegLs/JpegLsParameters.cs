using System.Numerics;
using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>The constants of a JPEG-LS scan, under their names in ITU-T T.87 (A.2.1 and C.2.4.1.1).</summary>
internal sealed class JpegLsParameters
{
    private readonly int t1, t2, t3;

    /// <param name="precision">The bits of a sample.</param>
    /// <param name="near">The largest error; 0 is lossless.</param>
    /// <param name="preset">MAXVAL, T1, T2, T3 and RESET, each 0 for its default.</param>
    public JpegLsParameters(int precision, int near, int[] preset)
    {
        (MaxValue, Near, Reset) = (preset[0] > 0 ? preset[0] : (1 << precision) - 1, near, preset[4] > 0 ? preset[4] : 64);
        Range = (MaxValue + 2 * near) / (2 * near + 1) + 1;
        Qbpp = CountBits(Range - 1);
        int bpp = Math.Max(2, CountBits(MaxValue));
        Limit = 2 * (bpp + Math.Max(8, bpp));

        int Threshold(int index, int basic, int lowest)
        {
            int least = index + 1, slack = (2 * index + 1) * near;
            int usual = MaxValue >= 128
                ? (Math.Min(MaxValue, 4095) + 128) / 256 * (basic - least) + least + slack
                : Math.Max(least, basic / (256 / (MaxValue + 1)) + slack);
            return preset[index] > 0 ? preset[index] : usual > MaxValue || usual < lowest ? lowest : usual;
        }

        t1 = Threshold(1, 3, near + 1);
        t2 = Threshold(2, 7, t1);
        t3 = Threshold(3, 21, t2);
        if (MaxValue >= 1 << precision || near > MaxValue / 2 || t1 <= near || t2 < t1 || t3 < t2 || Reset < 3)
            throw Damage.Malformed("set of coding parameters");
    }

    public int MaxValue { get; }

    public int Near { get; }

    public int Reset { get; }

    public int Range { get; }

    public int Qbpp { get; }

    public int Limit { get; }

    /// <summary>The region of a local gradient, from −4 to 4 (A.3.3).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Quantise(int gradient)
    {
        int sign = gradient >> 31, size = (gradient ^ sign) - sign;
        int region = (size > Near ? 1 : 0) + (size >= t1 ? 1 : 0) + (size >= t2 ? 1 : 0) + (size >= t3 ? 1 : 0);
        return (region ^ sign) - sign;
    }

    /// <summary>A sample from its prediction and its error, which was reduced modulo the range (F.1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Reconstruct(int prediction, int error)
    {
        int step = 2 * Near + 1, value = prediction + error * step;
        value += value < -Near ? Range * step : value > MaxValue + Near ? -Range * step : 0;
        return Math.Min(Math.Max(value, 0), MaxValue);
    }

    private static int CountBits(int value) => 32 - BitOperations.LeadingZeroCount((uint)value);
}

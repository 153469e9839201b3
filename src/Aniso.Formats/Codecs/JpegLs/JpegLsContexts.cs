using System.Numerics;
using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>
/// What a JPEG-LS decoder has learnt of the errors in each context, and the decoding of one sample (ITU-T T.87, annex A).
/// </summary>
internal sealed class JpegLsContexts
{
    private const int Regular = 365;

    // The two contexts for the sample that interrupts a run come last.
    private readonly Context[] contexts = new Context[Regular + 2];

    public JpegLsContexts(JpegLsParameters parameters)
    {
        Parameters = parameters;
        Array.Fill(contexts, new Context { A = Math.Max(2, (parameters.Range + 32) / 64), N = 1 });
    }

    public JpegLsParameters Parameters { get; }

    /// <summary>A sample in regular mode (A.4 to A.6): a is to the left, b above, c above a, and q is the signed context.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadRegular(ref CodedBits bits, int q, int a, int b, int c)
    {
        JpegLsParameters p = Parameters;
        int sign = q >> 31 | 1;
        ref Context context = ref contexts[q * sign];

        // The edge-detecting predictor is the median of a, b and a + b − c.
        int prediction = Math.Min(Math.Max(a + b - c, Math.Min(a, b)), Math.Max(a, b));
        prediction = Math.Min(Math.Max(prediction + sign * context.C, 0), p.MaxValue);
        int k = GolombOrder(context.N, context.A), mapped = ReadGolomb(ref bits, k, p.Limit), error = mapped >> 1 ^ -(mapped & 1);
        if (k == 0 && p.Near == 0 && 2 * context.B <= -context.N)
            error = -error - 1;

        context.B += error * (2 * p.Near + 1);
        context.Count(Math.Abs(error), p.Reset);
        if (context.B <= -context.N)
            (context.B, context.C) = (Math.Max(context.B + context.N, 1 - context.N), Math.Max(context.C - 1, sbyte.MinValue));
        else if (context.B > 0)
            (context.B, context.C) = (Math.Min(context.B - context.N, 0), Math.Min(context.C + 1, sbyte.MaxValue));
        return p.Reconstruct(prediction, sign * error);
    }

    /// <summary>The sample that ends a run (A.7.2). Here B counts the negative errors, which the standard calls Nn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int ReadInterruption(ref CodedBits bits, bool isFlat, int runBits, int a, int b)
    {
        int type = isFlat ? 1 : 0;
        ref Context context = ref contexts[Regular + type];
        int k = GolombOrder(context.N, context.A + type * (context.N >> 1));
        int mapped = ReadGolomb(ref bits, k, Parameters.Limit - runBits - 1);
        int map = (mapped + type) & 1, size = (mapped + type + map) / 2;
        int error = (k > 0 || 2 * context.B >= context.N) == (map == 1) ? -size : size;
        context.B += error < 0 ? 1 : 0;
        context.Count((mapped + 1 - type) >> 1, Parameters.Reset);
        return isFlat ? Parameters.Reconstruct(a, error) : Parameters.Reconstruct(b, a > b ? -error : error);
    }

    /// <summary>The least k with n·2ᵏ ≥ a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int GolombOrder(int n, long a)
    {
        int k = Math.Max(0, BitOperations.Log2((ulong)a) - BitOperations.Log2((uint)n));
        return (long)n << k < a ? k + 1 : k;
    }

    /// <summary>A Golomb code of limited length (A.5.3): the longest unary part announces the number in full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadGolomb(ref CodedBits bits, int k, int limit)
    {
        int zeros = BitOperations.LeadingZeroCount(bits.Peek()), escape = limit - Parameters.Qbpp - 1;
        if (zeros < 32)
        {
            bits.Skip(zeros + 1);
        }
        else
        {
            bits.Skip(32);
            zeros = 32 + Math.Min(BitOperations.LeadingZeroCount(bits.Peek()), 31);
            bits.Skip(zeros - 31);
        }

        int value = zeros < escape ? zeros << k | bits.Read(k) : bits.Read(Parameters.Qbpp) + 1;
        if (zeros > escape || value > 2 * Parameters.Range)
        {
            bits.Check();
            throw Damage.InvalidCode();
        }

        return value;
    }

    /// <summary>A sums the sizes of the errors, B the errors, C corrects the prediction, and N counts.</summary>
    private struct Context
    {
        public long A;
        public int B, C, N;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Count(int size, int reset)
        {
            A += size;
            if (N == reset)
                (A, B, N) = (A >> 1, B >> 1, N >> 1);
            N++;
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using static System.BitConverter;

namespace Aniso.Formats.Codecs;

/// <summary>
/// One level of JPEG 2000's inverse wavelet transform, by lifting (ITU-T T.800, F.3). Low-pass coefficients lie at even coordinates and
/// high-pass ones at odd. Each step changes one kind by its two neighbours, which are mirrored at the ends.
/// </summary>
internal static class Wavelet
{
    private const int Even = 0, Odd = 1;
    private const float Alpha = -1.586134342f, Beta = -0.052980118f, Gamma = 0.882911075f, Delta = 0.443506852f, K = 1.230174105f;

    private interface IStep
    {
        int Apply(int own, int before, int after);

        Vector<int> Apply(Vector<int> own, Vector<int> before, Vector<int> after);
    }

    /// <summary>Works in place, on integers if reversible and else on the bits of floats.</summary>
    public static void Synthesise(int[] samples, Area area, bool isReversible)
    {
        for (int y = 0; y < area.Height; y++)
            Synthesise(new Line(samples.AsSpan(y * area.Width, area.Width), area.Width, 1, (int)(area.X0 & 1)), isReversible);
        Synthesise(new Line(samples, area.Height, area.Width, (int)(area.Y0 & 1)), isReversible);
    }

    private static void Synthesise(Line line, bool isReversible)
    {
        if (line.Count == 1)
        {
            foreach (ref int sample in line.FirstParity == Odd ? line.Samples : [])
                sample = isReversible ? sample / 2 : SingleToInt32Bits(Int32BitsToSingle(sample) / 2);
        }
        else if (isReversible)
        {
            line.Lift(Even, new WholeStep(Sign: -1, Rounding: 2, Shift: 2));
            line.Lift(Odd, new WholeStep(Sign: 1, Rounding: 0, Shift: 1));
        }
        else
        {
            // The scaling by K and 1/K is part of the first step on each kind.
            line.Lift(Even, new RealStep(K, -Delta / K));
            line.Lift(Odd, new RealStep(1 / K, -Gamma));
            line.Lift(Even, new RealStep(1, -Beta));
            line.Lift(Odd, new RealStep(1, -Alpha));
        }
    }

    /// <summary>A sequence of items, each of which is one sample or a whole row.</summary>
    private readonly ref struct Line(Span<int> samples, int count, int itemLength, int firstParity)
    {
        public Span<int> Samples { get; } = samples;

        public int Count => count;

        public int FirstParity => firstParity;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Lift<T>(int parity, T step)
            where T : struct, IStep
        {
            Span<int> all = Samples;
            for (int i = parity ^ firstParity; i < count; i += 2)
            {
                (int before, int after) = (i > 0 ? i - 1 : 1, i + 1 < count ? i + 1 : i - 1);
                if (itemLength == 1)
                    all[i] = step.Apply(all[i], all[before], all[after]);
                else
                    LiftRow(all.Slice(i * itemLength, itemLength), all[(before * itemLength)..], all[(after * itemLength)..], step);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void LiftRow<T>(Span<int> own, ReadOnlySpan<int> before, ReadOnlySpan<int> after, T step)
            where T : struct, IStep
        {
            int x = 0;
            for (; x <= own.Length - Vector<int>.Count; x += Vector<int>.Count)
                step.Apply(new Vector<int>(own[x..]), new Vector<int>(before[x..]), new Vector<int>(after[x..])).CopyTo(own[x..]);
            for (; x < own.Length; x++)
                own[x] = step.Apply(own[x], before[x], after[x]);
        }
    }

    private readonly record struct WholeStep(int Sign, int Rounding, int Shift) : IStep
    {
        public int Apply(int own, int before, int after) => own + Sign * ((before + after + Rounding) >> Shift);

        public Vector<int> Apply(Vector<int> own, Vector<int> before, Vector<int> after) =>
            own + Sign * ((before + after + new Vector<int>(Rounding)) >> Shift);
    }

    private readonly record struct RealStep(float Scale, float Weight) : IStep
    {
        public int Apply(int own, int before, int after) =>
            SingleToInt32Bits(Scale * Int32BitsToSingle(own) + Weight * (Int32BitsToSingle(before) + Int32BitsToSingle(after)));

        public Vector<int> Apply(Vector<int> own, Vector<int> before, Vector<int> after) =>
            (Scale * own.As<int, float>() + Weight * (before.As<int, float>() + after.As<int, float>())).As<float, int>();
    }
}

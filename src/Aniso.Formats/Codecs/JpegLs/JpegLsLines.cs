using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>Decodes the lines of one JPEG-LS component, or of several that are interleaved by sample (ITU-T T.87, A.7 and B.3).</summary>
internal sealed class JpegLsLines(JpegLsContexts contexts, int width, int components)
{
    // Each has a pixel of margin at both ends.
    private int[] above = new int[(width + 2) * components], line = new int[(width + 2) * components];
    private int runIndex;

    /// <summary>The standard's J: a run goes on in pieces of 2 to this power.</summary>
    private static ReadOnlySpan<byte> RunBits =>
        [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Next(ref CodedBits bits)
    {
        (above, line) = (line, above);
        (int[] up, int[] own, int n, int end) = (above, line, components, (width + 1) * components);
        JpegLsParameters p = contexts.Parameters;
        Array.Copy(up, end - n, up, end, n);
        Array.Copy(up, n, own, 0, n);
        Span<int> q = stackalloc int[n];
        for (int x = n; x < end;)
        {
            int any = 0;
            for (int i = x; i < x + n; i++)
            {
                (int a, int b, int c, int d) = (own[i - n], up[i], up[i - n], up[i + n]);
                any |= q[i - x] = 81 * p.Quantise(d - b) + 9 * p.Quantise(b - c) + p.Quantise(c - a);
            }

            if (any == 0)
            {
                x = ReadRun(ref bits, x, end);
                continue;
            }

            for (int c = 0; c < n; c++, x++)
                own[x] = contexts.ReadRegular(ref bits, q[c], own[x - n], up[x], up[x - n]);
        }

        return own.AsSpan(n, end - n);
    }

    /// <summary>Repeats the pixel to the left, reads the one that ends the run unless the line does, and returns the next place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadRun(ref CodedBits bits, int x, int end)
    {
        int stop = x;
        while (stop < end && bits.Read(1) == 1)
        {
            stop += components << RunBits[runIndex];
            if (stop <= end && runIndex < RunBits.Length - 1)
                runIndex++;
        }

        bool isInterrupted = stop < end;
        stop = isInterrupted ? stop + components * bits.Read(RunBits[runIndex]) : end;
        if (isInterrupted && stop >= end)
            throw Damage.InvalidCode();
        for (; x < stop; x++)
            line[x] = line[x - components];
        if (!isInterrupted)
            return x;

        for (; x < stop + components; x++)
        {
            (int a, int b) = (line[x - components], above[x]);
            bool isFlat = components == 1 && Math.Abs(a - b) <= contexts.Parameters.Near;
            line[x] = contexts.ReadInterruption(ref bits, isFlat, RunBits[runIndex], a, b);
        }

        runIndex = Math.Max(0, runIndex - 1);
        return x;
    }
}

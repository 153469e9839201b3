using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>A scan of lossless JPEG (ITU-T T.81, annex H): differences from a prediction, modulo 2¹⁶.</summary>
internal static class LosslessScan
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Decode(JpegStream stream, JpegFrame frame, JpegScan scan, HuffmanTable?[] codes, Span<ushort> samples)
    {
        (int predictor, int shift) = (scan.First, scan.PointTransform);
        (int step, int stride) = (frame.Components, frame.Width * frame.Components);
        if (predictor is < 1 or > 7 || shift >= frame.Precision || stream.RestartInterval % frame.Width != 0)
            throw Damage.Malformed("scan header");
        (int Component, HuffmanTable Code)[] parts =
            Array.ConvertAll(scan.Parts, part => (part.Component, HuffmanPicture.Select<HuffmanTable>(codes, part.Tables >> 4)));
        int rows = stream.RestartInterval > 0 ? stream.RestartInterval / frame.Width : frame.Height;
        for (int top = 0; top < frame.Height; top += rows)
        {
            var bits = new CodedBits(stream.TakeInterval(top / rows), stuffedBits: 8);
            for (int y = top; y < Math.Min(top + rows, frame.Height); y++)
            {
                Span<ushort> row = samples.Slice(y * stride, stride), above = y == top ? default : samples.Slice((y - 1) * stride, stride);
                for (int x = 0; x < stride; x += step)
                {
                    foreach ((int component, HuffmanTable code) in parts)
                    {
                        int i = x + component;
                        int prediction = y == top ? x == 0 ? 1 << (frame.Precision - shift - 1) : row[i - step]
                            : x == 0 ? above[i] : Predict(predictor, row[i - step], above[i], above[i - step]);
                        row[i] = (ushort)(prediction + code.ReadDifference(ref bits));
                    }
                }

                bits.Check();
            }

            bits.CheckEnd();
        }

        foreach ((int component, _) in shift > 0 ? parts : [])
        {
            for (int i = component; i < samples.Length; i += step)
                samples[i] <<= shift;
        }
    }

    /// <summary>Table H.1: a is to the left, b above, and c above a. Halving rounds down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Predict(int predictor, int a, int b, int c) => predictor switch
    {
        1 => a,
        2 => b,
        3 => c,
        4 => a + b - c,
        5 => a + ((b - c) >> 1),
        6 => b + ((a - c) >> 1),
        _ => (a + b) >> 1,
    };
}

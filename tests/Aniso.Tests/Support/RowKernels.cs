using Aniso.Tests.Twin;

namespace Aniso.Tests;

/// <summary>Calls the engine's row kernels on plain arrays. No other test knows their signatures.</summary>
internal abstract class RowKernels
{
    /// <summary>The most values or tensors in one call.</summary>
    public const int Length = Segment.Pixels;

    public static IEnumerable<RowKernels> AtEachWidth => Runs.Widths.Select(bits => Lanes.Run<Factory, RowKernels>(bits, default));

    public abstract float Exp(float x);

    public abstract float Log(float x);

    /// <summary>The eigenvalues of each tensor, and the tensor with its eigenvectors and the eigenvalues that the map gives.</summary>
    public abstract (double[] Values, double[,] Mapped)[] Eigen(double[][,] tensors, Func<double[], double[]> map);

    public abstract (double Weight, int[] Offset)[][] Selling(double[][,] tensors, double[] spacing);

    private struct Factory : ILanesTask<RowKernels>
    {
        public readonly RowKernels Run<V>() where V : struct, ILanes<V> => new Kernels<V>();
    }

    private sealed class Kernels<V> : RowKernels where V : struct, ILanes<V>
    {
        private const int Floats = 64 * (Length + 64);

        public override float Exp(float x) => First(LaneMath<V>.Exp(x));

        public override float Log(float x) => First(LaneMath<V>.Log(x));

        public override (double[], double[,])[] Eigen(double[][,] tensors, Func<double[], double[]> map)
        {
            using var memory = new NativeBuffer(Floats);
            var arena = new Arena(memory.Start);
            int d = tensors[0].GetLength(0);
            Components rows = Put(arena, tensors);
            var eigen = new EigenSegment<V>(d, arena);
            eigen.Analyse(rows, Length, 1);
            double[][] values = [.. tensors.Select((_, i) => Get(eigen.Lambda, d, i))];
            for (int i = 0; i < tensors.Length; i++)
                Set(eigen.Mu, i, map(values[i]));
            eigen.Compose(Length, rows);
            return [.. values.Select((own, i) => (own, Matrix.Unpack(Get(rows, d * (d + 1) / 2, i))))];
        }

        public override (double, int[])[][] Selling(double[][,] tensors, double[] spacing)
        {
            using var memory = new NativeBuffer(Floats);
            var arena = new Arena(memory.Start);
            Components rows = Put(arena, tensors), state = arena.TakeComponents(Selling3<V>.StateComponents, Length);
            int terms = spacing.Length == 2 ? 3 : 6;
            var h = new Xyz(spacing[0], spacing[^2], spacing[^1]);
            if (terms == 3)
                Selling2<V>.Decompose(rows, Length, h, state, state.From(terms));
            else
                Selling3<V>.Decompose(rows, Length, h, state);
            return [.. tensors.Select((_, i) => Get(state, terms, i).Select((weight, k) =>
            {
                PackedOffset.Unpack(V.Int(state[terms + k].At<int>(i)), out V xs, out V ys, out V zs);
                (int x, int y, int z) = ((int)First(V.IntToFloat(xs)), (int)First(V.IntToFloat(ys)), (int)First(V.IntToFloat(zs)));
                return (weight, terms == 3 ? [x, z] : new[] { x, y, z });
            }).ToArray())];
        }

        private static float First(V lanes) => System.Runtime.CompilerServices.Unsafe.As<V, float>(ref lanes);

        private static Components Put(Arena arena, double[][,] tensors)
        {
            Components rows = arena.TakeComponents(6, Length);
            for (int i = 0; i < tensors.Length; i++)
                Set(rows, i, Matrix.Pack(tensors[i]));
            return rows;
        }

        private static void Set(Components rows, int index, double[] values)
        {
            for (int k = 0; k < values.Length; k++)
                rows[k][index] = (float)values[k];
        }

        private static double[] Get(Components rows, int count, int index) =>
            [.. Enumerable.Range(0, count).Select(k => (double)rows[k][index])];
    }
}

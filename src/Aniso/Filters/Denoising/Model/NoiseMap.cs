namespace Aniso.Filters;

/// <summary>
/// How the deviation changes across a volume, as a factor on the channel's. It is given on a regular grid of nodes from corner to
/// corner, and its logarithm is interpolated linearly between them.
/// </summary>
/// <param name="nodes">The number of nodes along x, y and z.</param>
/// <param name="factors">Their values, with x fastest.</param>
internal sealed class NoiseMap(int[] nodes, double[] factors)
{
    public const int MostNodes = 64;

    private readonly double[] logs = Array.ConvertAll(factors, Math.Log);

    public int[] Nodes => nodes;

    public double[] Factors => factors;

    /// <summary>The node at or before a position on an axis, and the share of the next one.</summary>
    [MethodImpl(Jit.Inline)]
    public static (int Node, double Share) Locate(double position, Interval axis, int nodes)
    {
        double at = Math.Clamp((position - axis.Start) * (nodes - 1) / Math.Max(1, axis.Length - 1), 0, nodes - 1);
        int node = Math.Max(0, Math.Min((int)at, nodes - 2));
        return (node, at - node);
    }

    /// <summary>The factor at a point of the volume that <paramref name="whole"/> spans.</summary>
    public double At(Box whole, double x, double y, double z)
    {
        Span<double> row = stackalloc double[nodes[0] + 1];
        GetLogsAlongRow(whole, y, z, row);
        (int node, double share) = Locate(x, whole.X, nodes[0]);
        return Math.Exp(double.Lerp(row[node], row[node + 1], share));
    }

    /// <summary>The factors along row y of a grid's plane z.</summary>
    public void GetRow(Box whole, Grid grid, int y, int z, Span<float> result) =>
        GetRow(whole, 0, grid.Dimensions == 2 ? z : y, grid.Dimensions == 2 ? 0 : z, result);

    /// <summary>The factors along a row, from column <paramref name="x"/> on.</summary>
    [MethodImpl(Jit.Hot)]
    public void GetRow(Box whole, int x, int y, int z, Span<float> result)
    {
        Span<double> row = stackalloc double[nodes[0] + 1];
        GetLogsAlongRow(whole, y, z, row);
        double nodesPerPixel = (nodes[0] - 1.0) / Math.Max(1, whole.X.Length - 1);
        for (int i = 0; i < result.Length;)
        {
            // Between two nodes the factors are a geometric series.
            (int node, double share) = Locate(x + i, whole.X, nodes[0]);
            double factor = Math.Exp(double.Lerp(row[node], row[node + 1], share));
            double ratio = Math.Exp((row[node + 1] - row[node]) * nodesPerPixel);
            int end = x + i < whole.X.Start ? i + 1 : (int)Math.Min(result.Length, i + 1 + (1 - share) / Math.Max(nodesPerPixel, 1e-12));
            for (; i < end; i++, factor *= ratio)
                result[i] = (float)factor;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void GetLogsAlongRow(Box whole, double y, double z, Span<double> row)
    {
        ((int j, double down), (int k, double deep)) = (Locate(y, whole.Y, nodes[1]), Locate(z, whole.Z, nodes[2]));
        int below = nodes[1] > 1 ? nodes[0] : 0, behind = nodes[2] > 1 ? nodes[0] * nodes[1] : 0;
        for (int i = 0, at = (k * nodes[1] + j) * nodes[0]; i < nodes[0]; i++, at++)
        {
            row[i] = double.Lerp(
                double.Lerp(logs[at], logs[at + below], down), double.Lerp(logs[at + behind], logs[at + behind + below], down), deep);
        }
    }
}

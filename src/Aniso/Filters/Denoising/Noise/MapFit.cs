namespace Aniso.Filters;

/// <summary>Fits the logarithm of the variance on the nodes of a <see cref="NoiseMap"/>, with a penalty on its roughness.</summary>
internal sealed class MapFit
{
    private const int Rounds = 12, Corners = 8;

    // The penalty on second differences, for each block that a node has; and that on first differences, as a share of it.
    private const double Stiffness = 0.1, Tension = 0.05;

    private readonly LevelFit levels;
    private readonly int[] nodes, strides;
    private readonly int count;

    // For each block, the nodes around it and their shares.
    private readonly int[] corners;
    private readonly double[] shares, logs;

    [MethodImpl(Jit.Hot)]
    public MapFit(LevelFit levels, Box whole, double level)
    {
        this.levels = levels;
        (int apart, int most) = whole.Z.Length > 1 ? (10, 7) : (24, 9);
        int Along(int axis) => Math.Min(whole[axis].Length, Math.Clamp(whole[axis].Length / apart + 1, 2, most));
        nodes = [Along(0), Along(1), Along(2)];
        (strides, count) = ([1, nodes[0], nodes[0] * nodes[1]], nodes[0] * nodes[1] * nodes[2]);
        (corners, shares) = (new int[Corners * levels.Blocks.Length], new double[Corners * levels.Blocks.Length]);
        Array.Fill(shares, 1);
        for (int i = 0; i < levels.Blocks.Length; i++)
        {
            BlockSpectrum block = levels.Blocks[i];
            for (int axis = 0; axis < 3; axis++)
            {
                double centre = block.Tile.Place[axis].Start + (axis < 2 ? (Cosines.Side - 1) / 2.0 : block.Start / Cosines.Size);
                (int node, double share) = NoiseMap.Locate(centre, whole[axis], nodes[axis]);
                for (int corner = 0; corner < Corners; corner++)
                {
                    int next = corner >> axis & 1;
                    corners[Corners * i + corner] += Math.Min(node + next, nodes[axis] - 1) * strides[axis];
                    shares[Corners * i + corner] *= next == 1 ? share : 1 - share;
                }
            }
        }

        (logs, Variances) = (new double[count], new double[levels.Blocks.Length]);
        Array.Fill(logs, Math.Log(level));
        Array.Fill(Variances, level);
    }

    /// <summary>What the fit gives for each block.</summary>
    public double[] Variances { get; }

    /// <summary>
    /// Whether the map comes to explain the blocks better than a rival by a margin. Most show in two rounds that it will not.
    /// </summary>
    public bool Beats(double[] rival, double margin)
    {
        double[] first = [.. Variances];
        for (int round = 0; round < Rounds; round++)
        {
            Refit();
            if (round == 1 && levels.Gain(first, Variances) < margin / 3)
                return false;
        }

        return levels.Gain(rival, Variances) > margin;
    }

    /// <summary>The map, as factors on the root of a variance.</summary>
    public NoiseMap ToMap(double variance) =>
        new(nodes, Array.ConvertAll(logs, log => NoiseText.Round(Math.Clamp(Math.Sqrt(Math.Exp(log) / variance), 0.01, 100), 4)));

    [MethodImpl(Jit.Hot)]
    private void Refit()
    {
        var system = new BandedSystem(count, nodes[2] > 1 ? 2 * strides[2] + strides[1] + 1 : 2 * strides[1] + 1);
        double[] weights = new double[Variances.Length], right = new double[count];
        double total = 1e-300;
        for (int i = 0; i < weights.Length; i++)
            total += weights[i] = levels.Flatness(i, levels.Expect(i, Variances[i]));
        for (int i = 0; i < weights.Length; i++)
        {
            double weight = weights[i] * weights.Length / total;
            double target = Math.Log(Variances[i]) + Math.Min(levels.Fine[i] / levels.Expect(i, Variances[i]) - 1, 2);
            AddSquare(system, corners.AsSpan(Corners * i, Corners), shares.AsSpan(Corners * i, Corners), weight);
            for (int at = Corners * i; at < Corners * (i + 1); at++)
                right[corners[at]] += weight * shares[at] * target;
        }

        double penalty = Stiffness * weights.Length / count;
        for (int node = 0; node < count; node++)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                (int step, int ahead) = (strides[axis], nodes[axis] - 1 - node / strides[axis] % nodes[axis]);
                if (ahead >= 1)
                    AddSquare(system, [node, node + step], [1, -1], Tension * penalty);
                if (ahead >= 2)
                    AddSquare(system, [node, node + step, node + 2 * step], [1, -2, 1], penalty);
            }
        }

        system.Factor();
        system.Solve(right);
        right.CopyTo(logs, 0);
        for (int i = 0; i < Variances.Length; i++)
        {
            double log = 0;
            for (int at = Corners * i; at < Corners * (i + 1); at++)
                log += shares[at] * logs[corners[at]];
            Variances[i] = Math.Exp(log);
        }
    }

    /// <summary>Adds the weighted square of a sum over nodes to the normal equations.</summary>
    [MethodImpl(Jit.Inline)]
    private static void AddSquare(BandedSystem system, ReadOnlySpan<int> at, ReadOnlySpan<double> factors, double weight)
    {
        for (int a = 0; a < at.Length; a++)
        {
            for (int b = 0; b <= a && factors[a] != 0; b++)
            {
                if (factors[b] != 0)
                    system.Add(at[a], at[b], weight * factors[a] * factors[b]);
            }
        }
    }
}

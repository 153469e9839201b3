namespace Aniso.Engine;

/// <summary>Decides how planes are shared out among threads. The choice affects the time only, never the result.</summary>
internal static class WorkSplit
{
    /// <summary>Below some 4000 pixels, a task is over before another thread has woken.</summary>
    private const int LeastPixels = 4096;

    /// <summary>Halos may add this share to the work of a pass. Threads that would add more are left to other programs.</summary>
    private const double MostOverhead = 0.3;

    /// <summary>Into how many parts to cut planes along z, so that the last thread ends soonest.</summary>
    /// <param name="grid">The image.</param>
    /// <param name="planes">The planes.</param>
    /// <param name="columns">The tasks that each part makes.</param>
    /// <param name="overhead">What a part costs in halos, counted in planes.</param>
    /// <param name="threads">The threads.</param>
    public static int CountParts(Grid grid, Interval planes, int columns, double overhead, int threads)
    {
        long pixels = (long)planes.Length * grid.RowStride * grid.Height;
        int most = (int)Math.Min(Math.Min(planes.Length, 8L * threads), pixels / columns / LeastPixels), best = 1;
        most = (int)Math.Min(most, 2 + MostOverhead * planes.Length / Math.Max(overhead, 1));
        double soonest = double.MaxValue;
        for (int parts = 1; parts <= most && threads > 1; parts++)
        {
            // Tasks differ in cost and threads in speed, so the last one trails by about a quarter of a task.
            double rounds = Math.Ceiling((double)parts * columns / threads);
            double end = (rounds + 0.25) * (Math.Ceiling((double)planes.Length / parts) + overhead);
            if (end < soonest)
                (soonest, best) = (end, parts);
        }

        return best;
    }
}

namespace Aniso.Filters;

/// <summary>
/// Stein's unbiased estimate of a filter's squared error, which needs no clean image. For noise of covariance Σ it is, up to a constant,
/// ‖f(y) − y‖² + 2 tr(Σ ∂f/∂y). The trace is found by Monte Carlo, as bᵀ(f(y + εb) − f(y))/ε for a probe b of covariance Σ.
/// </summary>
internal sealed class RiskEstimate(Trial trial, Resources resources, CancellationToken cancellationToken) : IDisposable
{
    /// <summary>The times that one run tries, each 2^⅓ of the one before.</summary>
    public const int Times = 9;

    // Small enough to leave the noise as it is, and far above the rounding of the stencils.
    private const float Epsilon = 0.1f;

    // With a low λ the noise holds out and then collapses at once. Just after that, the estimate dips far below the truth, and the whole
    // image may lag behind its tiles. So a time counts as no better than the one before it, less a gentle fall.
    private const double GentleFall = 0.98;

    private readonly Image[] inputs = [trial.GetImage(0), trial.GetImage(Epsilon)];
    private readonly Image?[] results = new Image[2 * Times];
    private readonly Workers workers = new(Math.Min(2, resources.Threads), cancellationToken);

    /// <summary>The time of a rung of the ladder on which times are tried.</summary>
    public static double TimeOf(int rung) => Math.Pow(2, rung / 3.0);

    public static int RungOf(double time) => (int)Math.Round(3 * Math.Log2(time));

    /// <summary>The rung with the least risk among the <see cref="Times"/> up to <paramref name="top"/>, and that risk.</summary>
    public (int Rung, double Risk) Minimise(DiffusionOptions options, int top)
    {
        workers.For(2, (_, run) =>
        {
            var frames = new Frame[Times];
            for (int i = 0; i < Times; i++)
                frames[i] = new Frame(TimeOf(top - i), (results[run * Times + i] ??= new Image(inputs[run].Info)).AsSink());
            Run(run, options with { Time = frames[0].Time, Frames = frames[1..] }, frames[0].Sink);
        });

        (int Rung, double Risk) best = (top, double.MaxValue);
        double earlier = 0;
        for (int i = Times - 1; i >= 0; i--)
        {
            double risk = Risk(results[i]!.Samples.Span, results[Times + i]!.Samples.Span);
            double cautious = i == Times - 1 ? risk : Math.Max(risk, GentleFall * earlier);
            if (cautious < best.Risk)
                best = (top - i, cautious);
            earlier = risk;
        }

        return best;
    }

    /// <summary>The risk of one whole run.</summary>
    public double Measure(DiffusionOptions options)
    {
        workers.For(2, (_, run) => Run(run, options, (results[run * Times] ??= new Image(inputs[run].Info)).AsSink()));
        return Risk(results[0]!.Samples.Span, results[Times]!.Samples.Span);
    }

    public void Dispose() => workers.Dispose();

    private void Run(int input, DiffusionOptions options, ImageSink sink)
    {
        var small = resources with { Threads = Math.Max(1, resources.Threads / 2), MemoryLimit = long.MaxValue, Group = null };
        Diffusion.Stream(inputs[input], sink, options with { Resources = small }, null, cancellationToken);
    }

    [MethodImpl(Jit.Hot)]
    private double Risk(ReadOnlySpan<float> filtered, ReadOnlySpan<float> filteredProbed)
    {
        ReadOnlySpan<float> y = inputs[0].Samples.Span, probed = inputs[1].Samples.Span;
        bool[] counts = trial.Counts;
        int channels = y.Length / counts.Length;
        double risk = 0;
        for (int pixel = 0; pixel < counts.Length; pixel++)
        {
            for (int i = pixel * channels; counts[pixel] && i < (pixel + 1) * channels; i++)
            {
                float removed = filtered[i] - y[i];
                risk += removed * removed + 2 / (Epsilon * Epsilon) * (probed[i] - y[i]) * (filteredProbed[i] - filtered[i]);
            }
        }

        return risk;
    }
}

using System.Globalization;

namespace Aniso.Engine;

/// <summary>A way to advance ∂u/∂t = div(D ∇u) by explicit steps.</summary>
internal interface IScheme : IDisposable
{
    /// <summary>How many steps may follow one <see cref="Update"/>.</summary>
    int StepsPerUpdate { get; }

    /// <summary>What its passes need of the field.</summary>
    Demand Demand { get; }

    /// <summary>Prepares for steps from the image as it is now, and returns the longest allowed.</summary>
    double Update(Field u, double time);

    /// <summary>Writes the image one step later as the field's next version.</summary>
    void Step(Field u, double time, double tau, StepTurn turn);
}

/// <summary>Where a step stands among those that follow one update.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Count">Their number.</param>
/// <param name="Length">Their length.</param>
/// <param name="IsLastUpdate">Whether they end the run.</param>
/// <param name="IsFrame">Whether this is only the first part of the step, taken for a frame and then thrown away.</param>
internal readonly record struct StepTurn(int Index, int Count, double Length, bool IsLastUpdate, bool IsFrame = false);

/// <summary>The one time loop, for every scheme, in memory, streamed or across processes.</summary>
internal static class TimeLoop
{
    /// <summary>More steps than this mean a mistake in the units, not a job that anyone would wait for.</summary>
    public const double MostSteps = 1e7;

    /// <summary>Diffuses for a time, or until a number of steps, and writes the frames on the way.</summary>
    public static (double Time, int Steps) Run(IScheme scheme, Field u, double duration, int maxSteps, IReadOnlyList<Frame> frames)
    {
        var pending = new List<Frame>(frames);
        pending.Sort((a, b) => a.Time.CompareTo(b.Time));
        (double time, int steps, int written) = (0, 0, 0);
        for (; written < pending.Count && pending[written].Time == 0; written++)
            u.WriteTo(pending[written].Sink, next: false);
        while (time < duration && steps < maxSteps)
        {
            double tau = scheme.Update(u, time), start = time;

            // Where the time is a whole number of steps, the factor just under 1 keeps rounding from adding another.
            double needed = Math.Max(1, Math.Ceiling((duration - time) / tau * (1 - 1e-9)));
            if (Math.Min(needed, maxSteps) > MostSteps)
                throw TooManySteps(duration, tau);
            int allowed = Math.Min(scheme.StepsPerUpdate, maxSteps - steps), count = (int)Math.Min(needed, allowed);
            if (needed <= allowed)
                tau = (duration - time) / needed;
            for (int i = 1; i <= count; i++, steps++)
            {
                double end = i == needed ? duration : start + i * tau;
                var turn = new StepTurn(i - 1, count, tau, IsLastUpdate: needed <= allowed);

                // A frame gets a shorter step of its own, which is then thrown away, so it leaves the result alone.
                for (; written < pending.Count && pending[written].Time < end; written++)
                {
                    scheme.Step(u, time, pending[written].Time - time, turn with { IsFrame = true });
                    u.WriteTo(pending[written].Sink, next: true);
                }

                scheme.Step(u, time, tau, turn);
                u.Accept();
                time = end;
                u.Job.Progress(Math.Max(time / duration, (steps + 1.0) / maxSteps));
            }
        }

        for (; written < pending.Count; written++)
            u.WriteTo(pending[written].Sink, next: false);
        return (time, steps);
    }

    private static OptionException TooManySteps(double duration, double tau) => new("Time", string.Create(
        CultureInfo.InvariantCulture,
        $"of {duration:G4} would take {duration / tau:G3} steps of {tau:G3}; it is measured in the spacing's unit, squared"));
}

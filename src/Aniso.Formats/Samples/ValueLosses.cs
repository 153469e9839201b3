using System.Numerics;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Samples;

/// <summary>Watches values on their way into a sample type, for rounding that the user would not expect.</summary>
internal sealed class ValueLosses
{
    private const double LargestExactDouble = 1L << 53;

    private readonly ImageInfo given, stored;
    private readonly RoundingTally? tally;
    private readonly bool givenIntegers;

    /// <summary>Up to here the stored type holds every whole number.</summary>
    private readonly double exactUpTo;

    /// <summary>Whether 64-bit integers can have lost digits as doubles without the stored type being to blame.</summary>
    private readonly bool watchesLongIntegers;

    private bool watchesIntegers;
    private long changedIntegers, longIntegers;

    public ValueLosses(ImageInfo given, ImageInfo stored)
    {
        (this.given, this.stored) = (given, stored);
        givenIntegers = given.SampleType.IsInteger() && given.Scale is null;
        if (given.SampleType.IsInteger() && stored.SampleType.IsInteger())
            tally = new RoundingTally(stored.SampleCount / stored.Channels, stored.Width, stored.Channels);
        exactUpTo = stored.SampleType switch { SampleType.Float16 => 1 << 11, SampleType.Float32 => 1 << 24, _ => LargestExactDouble };
        watchesIntegers = !stored.SampleType.IsInteger() && stored.Scale is null
            && given.SampleType.Size() + (given.SampleType.IsInteger() ? 1 : 0) > stored.SampleType.Size();
        watchesLongIntegers = given.SampleType.IsLongInteger() && (stored.SampleType.IsLongInteger() || given.Scale is not null);
    }

    /// <summary>What was seen so far, for <see cref="Merge"/> in another process. Its length depends on the image alone.</summary>
    public double[] State => [watchesIntegers ? 1 : 0, changedIntegers, longIntegers, .. tally is null ? [] : tally.State];

    public void Merge(ReadOnlySpan<double> state)
    {
        watchesIntegers &= state[0] != 0;
        changedIntegers = watchesIntegers ? changedIntegers + (long)state[1] : 0;
        longIntegers += (long)state[2];
        tally?.Merge(state[3..]);
    }

    public void Add<T>(Rows rows, ReadOnlySpan<T> values)
        where T : struct, IFloatingPointIeee754<T>
    {
        tally?.MoveTo(rows.IndexIn(stored) * stored.Width);
        tally?.Add(values, stored.Scale?.Slope ?? 1, stored.Scale?.Intercept ?? 0);
        (double slope, double intercept) = given.Scale ?? new ValueScale(1, 0);
        for (int i = 0; watchesLongIntegers && i < values.Length; i++)
        {
            if (Math.Abs((double.CreateTruncating(values[i]) - intercept) / slope) >= LargestExactDouble)
                longIntegers++;
        }

        for (int i = 0; watchesIntegers && i < values.Length; i++)
        {
            double value = double.CreateTruncating(values[i]);

            // Floats are watched only while all are whole numbers, such as labels. Other values are expected to lose digits.
            if (!givenIntegers && double.IsFinite(value) && (!double.IsInteger(value) || Math.Abs(value) > LargestExactDouble))
                (watchesIntegers, changedIntegers) = (false, 0);
            else if (Math.Abs(value) >= exactUpTo && double.IsInteger(value) && Changes(value))
                changedIntegers++;
        }
    }

    public void Warn(Action<string> warn)
    {
        string type = stored.SampleType.Name();
        if (tally is { UndoesTheWork: true })
        {
            warn($"The values span so few levels that rounding to {type} undoes much of the work. " +
                $"{Mention.Type(SampleType.Float32)} keeps the fractions.");
        }

        if (longIntegers > 0)
        {
            warn($"The values passed through floating point, which holds integers exactly only up to {(long)LargestExactDouble}, " +
                $"so {longIntegers} larger ones may have been rounded.");
        }

        if (changedIntegers > 0)
        {
            warn($"{type} holds integers exactly only up to {(long)exactUpTo}, so {changedIntegers} larger ones were rounded. " +
                $"{Mention.Type(given.Scale is null ? given.SampleType : SampleType.Float64)} keeps them.");
        }
    }

    // The largest 64-bit integers were rounded before they came here, when they were read as doubles.
    private bool Changes(double value) => Math.Abs(value) >= LargestExactDouble || stored.SampleType switch
    {
        SampleType.Float16 => (double)(Half)value != value && Math.Abs(value) <= (double)Half.MaxValue,
        SampleType.Float32 => (float)value != value,
        _ => false,
    };
}

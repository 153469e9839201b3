namespace Aniso.Formats.Samples;

/// <summary>What a header tells of the values. Each process that writes a part sums up its own.</summary>
internal interface ISampleSummary
{
    /// <summary>What was added so far, for <see cref="Merge"/> in another process.</summary>
    double[] State { get; }

    void Add(ReadOnlySpan<byte> samples);

    void Merge(ReadOnlySpan<double> state);
}

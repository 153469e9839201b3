namespace Aniso.Formats.Mrc;

/// <summary>Tells whether mode 0 is signed. MRC2014 says that it is, but before that most programs wrote unsigned bytes.</summary>
internal static class MrcBytes
{
    private const int SampleBytes = 1 << 18;

    /// <param name="header">The header.</param>
    /// <param name="readStart">Reads so many of the first samples.</param>
    /// <param name="warn">Is told of a guess.</param>
    public static SampleType GetType(MrcHeader header, Func<int, byte[]> readStart, Action<string> warn)
    {
        if (header.IsFromImod)
            return (header.Integer(MrcField.ImodFlags) & 1) == 0 ? SampleType.UInt8 : SampleType.Int8;
        (double min, double max) = (header.Real(MrcField.Statistics, 0), header.Real(MrcField.Statistics, 1));
        if (min >= 0 && max is > sbyte.MaxValue and <= byte.MaxValue && min <= max)
        {
            if (header.IsMrc2014)
                warn("MRC2014 has signed bytes, but the header's maximum is above 127, so they are read as unsigned.");
            return SampleType.UInt8;
        }

        // Statistics that were never worked out are all 0, or have the maximum below the minimum.
        if (header.IsMrc2014 || (min < 0 && min < max) || !LookUnsigned(readStart((int)Math.Clamp(header.SampleCount, 0, SampleBytes))))
            return SampleType.Int8;
        warn("The header does not say whether its bytes are signed. They are read as unsigned, since they would wrap around otherwise.");
        return SampleType.UInt8;
    }

    /// <summary>Read the wrong way, values jump across the whole range wherever they pass its middle.</summary>
    private static bool LookUnsigned(byte[] samples)
    {
        long excess = 0;
        for (int i = 1; i < samples.Length; i++)
            excess += Math.Abs((sbyte)samples[i] - (sbyte)samples[i - 1]) - Math.Abs(samples[i] - samples[i - 1]);
        return excess > 0;
    }
}

namespace Aniso.Formats.Samples;

/// <summary>Converts samples between a file's byte order and the machine's.</summary>
internal static class ByteOrder
{
    /// <summary>Works in place, and in either direction.</summary>
    public static void Convert(Span<byte> samples, int size, bool bigEndian)
    {
        if (size > 1 && bigEndian == BitConverter.IsLittleEndian)
            SampleCopy.Swap(samples, samples, size);
    }
}

namespace Aniso.Formats.Streams;

/// <summary>Counts the bytes that come out of decoders, so that tests can bound the work of reading without a clock.</summary>
internal static class DecodedTally
{
    [ThreadStatic]
    private static long bytes;

    public static long OnThisThread => bytes;

    public static void Add(long count) => bytes += count;
}

using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>Blosc's own LZ77 coding. A token's top three bits give the length of a match, or are 0 for a run of literals.</summary>
internal static class BloscLz
{
    private const int FarEscape = 8191;

    /// <summary>The decoded length; negative for damaged data.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Decode(ReadOnlySpan<byte> input, Span<byte> output)
    {
        int read = 0, written = 0;
        while (read < input.Length)
        {
            // The first token is always a run of literals, and its top bits mark the version.
            int kind = read == 0 ? 0 : input[read] >> 5, low = input[read++] & 31;
            if (kind == 0)
            {
                if (low >= input.Length - read || !input.Slice(read, low + 1).TryCopyTo(output[written..]))
                    return -1;
                (read, written) = (read + low + 1, written + low + 1);
                continue;
            }

            long length = kind + 2;
            for (bool more = kind == 7; more && read < input.Length; more = input[read++] == 255)
                length += input[read];
            if (read == input.Length)
                return -1;
            int distance = low << 8 | input[read++];
            if (distance == FarEscape)
            {
                if (input.Length - read < 2)
                    return -1;
                distance += input[read] << 8 | input[read + 1];
                read += 2;
            }

            int from = written - distance - 1;
            if (from < 0 || length > output.Length - written)
                return -1;

            // A match may overlap what it writes; each pass then doubles the piece that can be copied.
            for (int end = written + (int)length, count; written < end; written += count)
            {
                count = Math.Min(end - written, written - from);
                output.Slice(from, count).CopyTo(output[written..]);
            }
        }

        return written;
    }
}

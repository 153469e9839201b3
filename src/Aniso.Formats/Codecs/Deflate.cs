namespace Aniso.Formats.Codecs;

/// <summary>Facts about deflate streams, and the checksums of streams that are joined from parts.</summary>
internal static class Deflate
{
    /// <summary>The most that deflate can expand: a match of 258 bytes for every two bits.</summary>
    public const long LargestRatio = 1032;

    /// <summary>The polynomial of the CRC-32 in gzip and PNG, with the constant term in the top bit.</summary>
    public const uint CrcPolynomial = 0xEDB88320;

    /// <summary>Appending n bytes multiplies a CRC by x to the power 8n, modulo the CRC's polynomial.</summary>
    public static uint JoinCrc(uint first, uint second, int secondLength)
    {
        // The top bit is the constant term, so this is x to the power 8.
        for (uint power = 1u << 23; secondLength > 0; secondLength >>= 1, power = Multiply(power, power))
        {
            if ((secondLength & 1) != 0)
                first = Multiply(first, power);
        }

        return first ^ second;

        static uint Multiply(uint a, uint b)
        {
            uint product = 0;
            for (; a != 0; a <<= 1, b = b >> 1 ^ (b & 1) * CrcPolynomial)
                product ^= (a >> 31) * b;
            return product;
        }
    }

    /// <summary>The Adler-32 of two runs of bytes, from their own checksums and the length of the second.</summary>
    public static uint JoinAdler(uint first, uint second, int secondLength)
    {
        const long Modulus = 65521;
        long carried = (first & 0xFFFF) + Modulus - 1;
        long sum = (carried + (second & 0xFFFF)) % Modulus, sumOfSums = ((first >> 16) + (second >> 16) + carried * secondLength) % Modulus;
        return (uint)(sumOfSums << 16 | sum);
    }
}

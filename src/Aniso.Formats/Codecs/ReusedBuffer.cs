namespace Aniso.Formats.Codecs;

/// <summary>Lets a decoder use one array for chunk after chunk.</summary>
internal static class ReusedBuffer
{
    /// <summary>The start of a buffer, which grows if it must.</summary>
    public static ArraySegment<byte> Reserve(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<byte>(length);
        return new ArraySegment<byte>(buffer, 0, length);
    }
}

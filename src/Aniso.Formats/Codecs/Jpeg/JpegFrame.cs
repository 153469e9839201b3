using System.Buffers.Binary;

namespace Aniso.Formats.Codecs;

/// <summary>The frame header of a JPEG or JPEG-LS stream (ITU-T T.81, B.2.2).</summary>
internal sealed class JpegFrame
{
    private readonly byte[] components;

    public JpegFrame(byte marker, ReadOnlySpan<byte> data)
    {
        if (data is not [>= 2 and <= 16, _, _, _, _, >= 1 and <= 4, ..] || data.Length != 6 + 3 * data[5])
            throw Damage.Malformed("frame header");
        (Marker, Precision, components) = (marker, data[0], data[6..].ToArray());
        (Height, Width) = (BinaryPrimitives.ReadUInt16BigEndian(data[1..]), BinaryPrimitives.ReadUInt16BigEndian(data[3..]));
    }

    public byte Marker { get; }

    public int Precision { get; }

    public int Width { get; }

    public int Height { get; }

    public int Components => components.Length / 3;

    /// <summary>The sampling factors of a lone component mean nothing.</summary>
    public bool IsSubsampled => Components > 1 && Enumerable.Range(0, Components).Any(c => components[3 * c + 1] != 0x11);

    public int GetId(int component) => components[3 * component];

    public int GetQuantisationTable(int component) => components[3 * component + 2];

    /// <summary>Reads a scan header (B.2.3), and takes its components off the list of those still to come.</summary>
    public JpegScan ReadScan(ReadOnlySpan<byte> data, List<int> pending)
    {
        if (data is not [>= 1, ..] || data.Length != 4 + 2 * data[0])
            throw Damage.Malformed("scan header");
        var parts = new (int Component, int Tables)[data[0]];
        for (int i = 0; i < parts.Length; i++)
        {
            int id = data[1 + 2 * i], place = pending.FindIndex(component => GetId(component) == id);
            parts[i] = (place >= 0 ? pending[place] : throw Damage.Malformed("scan header"), data[2 + 2 * i]);
            pending.RemoveAt(place);
        }

        return new JpegScan(parts, data[^3], data[^2], data[^1] & 15);
    }
}

/// <summary>The header of a scan.</summary>
/// <param name="Parts">Each component's index in the frame, and the byte that selects its tables.</param>
/// <param name="First">The predictor of lossless JPEG, or the NEAR of JPEG-LS.</param>
/// <param name="Second">The interleave mode of JPEG-LS.</param>
/// <param name="PointTransform">How many low bits were dropped.</param>
internal sealed record JpegScan((int Component, int Tables)[] Parts, int First, int Second, int PointTransform);

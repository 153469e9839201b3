namespace Aniso.Formats.Codecs;

/// <summary>Lossless JPEG, and sequential DCT of up to 12 bits (ITU-T T.81), with every component at full resolution.</summary>
internal sealed class HuffmanPicture : CodedPicture
{
    private readonly ReadOnlyMemory<byte> bytes;

    public HuffmanPicture(ReadOnlyMemory<byte> bytes)
    {
        (this.bytes, Frame) = (bytes, JpegStream.FindFrame(bytes));
        (Width, Height, Components, Precision) = (Frame.Width, Frame.Height, Frame.Components, Frame.Precision);
        if (Frame.Marker > JpegStream.LosslessFrame)
            throw new NotSupportedException(Frame.Marker > 0xC8 ? "arithmetic-coded JPEG" : "hierarchical JPEG");

        // Every sample or block takes at least one bit.
        if ((long)Width * Height / (IsLossless ? 1 : 64) > 8L * bytes.Length)
            throw Damage.EndsEarly();
    }

    public JpegFrame Frame { get; }

    public bool IsLossless => Frame.Marker == JpegStream.LosslessFrame;

    public override void Decode(Span<ushort> samples)
    {
        if (Frame.Marker == JpegStream.ProgressiveFrame || Frame.IsSubsampled)
            throw new NotSupportedException($"{(Frame.IsSubsampled ? "subsampled" : "progressive")} JPEG of {Precision} bits");
        var stream = new JpegStream(bytes);
        var codes = new HuffmanTable?[8];
        float[]?[] steps = new float[4][];
        for (List<int> pending = [.. Enumerable.Range(0, Components)]; pending.Count > 0;)
        {
            switch (stream.Next(out ReadOnlySpan<byte> data))
            {
                case JpegStream.HuffmanTables:
                    HuffmanTable.Read(data, codes);
                    break;
                case JpegStream.QuantisationTables:
                    DctScan.ReadSteps(data, steps);
                    break;
                case JpegStream.StartOfScan when IsLossless:
                    LosslessScan.Decode(stream, Frame, Frame.ReadScan(data, pending), codes, samples);
                    break;
                case JpegStream.StartOfScan:
                    DctScan.Decode(stream, Frame, Frame.ReadScan(data, pending), codes, steps, samples);
                    break;
            }
        }
    }

    public static T Select<T>(ReadOnlySpan<T?> tables, int index)
        where T : class => index < 4 && tables[index] is { } table ? table : throw new InvalidDataException("lacks one of its tables");
}

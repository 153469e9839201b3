using System.Buffers.Binary;

namespace Aniso.Formats.Codecs;

/// <summary>JPEG-LS (ITU-T T.87), lossless and near-lossless, in every interleave mode.</summary>
internal sealed class JpegLsPicture : CodedPicture
{
    private const byte ColourTransform = 0xE8;
    private const int BySample = 2;

    private readonly ReadOnlyMemory<byte> bytes;
    private readonly JpegFrame frame;

    public JpegLsPicture(ReadOnlyMemory<byte> bytes)
    {
        (this.bytes, frame) = (bytes, JpegStream.FindFrame(bytes));
        (Width, Height, Components, Precision) = (frame.Width, frame.Height, frame.Components, frame.Precision);
        if (frame.IsSubsampled)
            throw new NotSupportedException("subsampled JPEG-LS");

        // Every row takes at least one bit.
        if (Height > 8L * bytes.Length)
            throw Damage.EndsEarly();
    }

    /// <summary>Whether the samples that were decoded may differ from the original ones.</summary>
    public bool IsNearLossless { get; private set; }

    public override void Decode(Span<ushort> samples)
    {
        var stream = new JpegStream(bytes);
        int[] preset = new int[5];
        for (List<int> pending = [.. Enumerable.Range(0, Components)]; pending.Count > 0;)
        {
            switch (stream.Next(out ReadOnlySpan<byte> data))
            {
                case JpegStream.JpegLsParameters when data is [1, ..]:
                    for (int i = 0; i < preset.Length; i++)
                        preset[i] = data.Length == 11 ? BinaryPrimitives.ReadUInt16BigEndian(data[(1 + 2 * i)..]) : throw Malformed();
                    break;
                case ColourTransform when data.StartsWith("mrfx"u8) && data[^1] != 0:
                    throw new NotSupportedException("JPEG-LS with HP's colour transform");
                case JpegStream.StartOfScan:
                    JpegScan scan = frame.ReadScan(data, pending);
                    IsNearLossless |= scan.First > 0;
                    DecodeScan(stream, scan, new JpegLsParameters(Precision, near: scan.First, preset), samples);
                    break;
            }
        }
    }

    private static InvalidDataException Malformed() => Damage.Malformed("scan header");

    private void DecodeScan(JpegStream stream, JpegScan scan, JpegLsParameters parameters, Span<ushort> samples)
    {
        if (scan.PointTransform != 0 || Array.Exists(scan.Parts, part => part.Tables != 0))
            throw new NotSupportedException("JPEG-LS with a mapping table or a point transform");
        if (scan.Second > BySample || (scan.Second == 0 && scan.Parts.Length > 1))
            throw Malformed();

        // A line holds all components if they are interleaved by sample, else one.
        int together = scan.Second == BySample ? scan.Parts.Length : 1;
        int rows = stream.RestartInterval > 0 ? Math.Min(stream.RestartInterval, Height) : Height;
        for (int top = 0; top < Height; top += rows)
        {
            var bits = new CodedBits(stream.TakeInterval(top / rows), stuffedBits: 1);
            var contexts = new JpegLsContexts(parameters);
            JpegLsLines[] lines = [.. scan.Parts.Chunk(together).Select(_ => new JpegLsLines(contexts, Width, together))];
            for (int y = top; y < Math.Min(top + rows, Height); y++)
            {
                for (int i = 0; i < lines.Length; i++)
                {
                    ReadOnlySpan<int> line = lines[i].Next(ref bits);
                    for (int c = 0; c < together; c++)
                    {
                        Span<ushort> row = samples[(y * Width * Components + scan.Parts[i + c].Component)..];
                        for (int x = 0; x < Width; x++)
                            row[x * Components] = (ushort)line[x * together + c];
                    }
                }

                bits.Check();
            }

            bits.CheckEnd();
        }
    }
}

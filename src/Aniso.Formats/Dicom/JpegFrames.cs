using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aniso.Formats.Codecs;
using Aniso.Formats.Jpeg;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>Decodes frames of the JPEG family (part 5, 8.2), and settles what the stream and the data set both say of them.</summary>
internal sealed class JpegFrames(int threads)
{
    private byte[] buffer = [];

    public CodedPicture Open(ReadOnlyMemory<byte> coded, PixelLayout layout)
    {
        CodedPicture picture = Guard(() => CodedPicture.Open(coded, threads));
        return (picture.Width, picture.Height, picture.Components) == (layout.Width, layout.Height, layout.SamplesPerPixel)
            ? picture
            : throw DicomInput.Damaged($"its header promises {layout.Width}×{layout.Height} pixels of {layout.SamplesPerPixel} samples, " +
                $"and a compressed frame has {picture.Width}×{picture.Height} of {picture.Components}");
    }

    /// <summary>Gives stored numbers in the machine's byte order, without the unused bits, and inverted for MONOCHROME1.</summary>
    /// <returns>Whether colours are RGB, whatever the data set says.</returns>
    public bool Decode(DicomFile file, ReadOnlyMemory<byte> coded, Span<byte> frame)
    {
        PixelLayout layout = file.Layout;
        CodedPicture picture = Open(coded, layout);
        int count = frame.Length / layout.Size;
        SampleCopy.Take(ref buffer, 2 * count);
        bool isOrdinary = picture is HuffmanPicture { IsLossless: false, Precision: 8 };
        Guard(() =>
        {
            Span<ushort> samples = MemoryMarshal.Cast<byte, ushort>(buffer.AsSpan())[..count];
            if (isOrdinary)
                DecodeOrdinary(new JpegStructure(file.Path, coded), ((HuffmanPicture)picture).Frame, layout, samples);
            else
                picture.Decode(samples);
            return picture;
        });
        ToStored(MemoryMarshal.Cast<byte, ushort>(buffer.AsSpan())[..count], picture, layout, frame);
        return isOrdinary;
    }

    private static CodedPicture Guard(Func<CodedPicture> step)
    {
        try
        {
            return step();
        }
        catch (InvalidDataException error)
        {
            throw DicomInput.Damaged($"a compressed frame {error.Message}");
        }
        catch (NotSupportedException error)
        {
            throw TransferSyntax.Refusal(error.Message);
        }
    }

    /// <summary>The 8-bit JPEG of cameras, which also may be subsampled or progressive.</summary>
    private static void DecodeOrdinary(JpegStructure jpeg, JpegFrame header, PixelLayout layout, Span<ushort> samples)
    {
        if (jpeg.LacksScans)
            throw Damage.EndsEarly();
        byte[] pixels;
        try
        {
            pixels = JpegPixels.DecodeEmbedded(jpeg, tables: [], jpeg.Components == 3 && IsYCbCr(jpeg, header, layout));
        }
        catch (Exception error) when (error is not (ImageFormatException or OutOfMemoryException))
        {
            throw new InvalidDataException($"does not decode ({error.Message.TrimEnd('.')})", error);
        }

        for (int i = 0; i < samples.Length; i++)
            samples[i] = pixels[i];
    }

    /// <summary>
    /// Writers often leave the photometric interpretation as it was before compression, so the stream's own signs come first.
    /// </summary>
    private static bool IsYCbCr(JpegStructure jpeg, JpegFrame header, PixelLayout layout)
    {
        ReadOnlySpan<byte> adobe = jpeg.Segments.Find(s => s.Marker == JpegMarker.Adobe && s.Data.Span.StartsWith("Adobe"u8)).Data.Span;
        if (adobe.Length >= 12)
            return adobe[11] != 0;
        return (header.GetId(0), header.GetId(1), header.GetId(2)) != ('R', 'G', 'B') && (layout.IsYbr || header.IsSubsampled
            || jpeg.Segments.Exists(s => s.Marker == JpegMarker.Jfif && s.Data.Span.StartsWith("JFIF"u8)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToStored(ReadOnlySpan<ushort> samples, CodedPicture picture, PixelLayout layout, Span<byte> frame)
    {
        // Lossless JPEG and JPEG-LS code words as they were stored, with whatever their unused bits held. The others code numbers, and
        // a lossy one that overshoots the stored bits must not wrap around.
        bool isSigned = layout.StoredType.IsSigned();
        bool areNumbers = picture.IsSigned == isSigned
            && picture is not (HuffmanPicture { IsLossless: true } or JpegLsPicture { IsNearLossless: false });
        int bits = areNumbers ? picture.Precision : Math.Min(picture.Precision, layout.BitsStored);
        int low = !areNumbers && picture.Precision >= layout.LowBit + bits ? layout.LowBit : 0;
        (double least, double greatest) = layout.IsInverted ? layout.StoredRange : layout.GetRange(layout.Bits);
        (int min, int max, bool isInverted, bool isWide) = ((int)least, (int)greatest, layout.IsInverted, layout.Size == 2);
        Span<short> words = MemoryMarshal.Cast<byte, short>(frame);
        for (int i = 0; i < samples.Length; i++)
        {
            int top = samples[i] << (32 - bits - low), value = isSigned ? top >> (32 - bits) : top >>> (32 - bits);
            if (value > max || value < min)
                value = isInverted ? Math.Clamp(value, min, max) : throw DicomInput.Damaged("a frame has more bits than its header");
            value = isInverted ? min + max - value : value;
            if (isWide)
                words[i] = (short)value;
            else
                frame[i] = (byte)value;
        }
    }
}

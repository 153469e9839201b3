using System.Numerics;
using System.Runtime.InteropServices;

namespace Aniso;

// The way from a caller's arrays into an image, and back.
public sealed partial class Image
{
    /// <summary>Copies an array into a new image, in single precision. <see cref="ImageInfo.SampleType"/> follows the array.</summary>
    /// <typeparam name="T">An integer of 8 to 64 bits, <see cref="Half"/>, <see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="samples">The values, indexed [y, x].</param>
    /// <exception cref="ArgumentException">The array is empty, or its elements are of no <see cref="SampleType"/>.</exception>
    public static Image From<T>(T[,] samples)
        where T : unmanaged, INumber<T> => FromArray<T>(samples);

    /// <inheritdoc cref="From{T}(T[,])"/>
    /// <param name="samples">The values, indexed [z, y, x].</param>
    public static Image From<T>(T[,,] samples)
        where T : unmanaged, INumber<T> => FromArray<T>(samples);

    /// <inheritdoc cref="From{T}(T[,])"/>
    /// <param name="samples">The values, with x fastest.</param>
    /// <param name="shape">The lengths, slowest first: height and width, or depth, height and width.</param>
    /// <exception cref="ArgumentException">The shape does not fit the samples, or they are of no <see cref="SampleType"/>.</exception>
    public static Image From<T>(ReadOnlySpan<T> samples, params ReadOnlySpan<int> shape)
        where T : unmanaged, INumber<T>
    {
        ImageInfo info = Describe(shape, SampleConversion.TypeOf<T>(nameof(samples)), nameof(shape));
        if ((double)info.Width * info.Height * info.Depth != samples.Length)
            throw new ArgumentException($"The shape {Spell(shape)} does not fit {samples.Length} samples.", nameof(shape));
        var image = new Image(info);
        SampleConversion.Load(samples, image.Samples.Span);
        return image;
    }

    /// <summary>
    /// Copies the values out as a file would store them: halves round to even in an integer type, and what the type cannot hold is
    /// clipped to its range. <see cref="ImageInfo.Scale"/> is not undone.
    /// </summary>
    /// <typeparam name="T">An integer of 8 to 64 bits, <see cref="Half"/>, <see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="destination">An array of the shape that <see cref="ImageInfo.GetShape"/> gives.</param>
    /// <exception cref="ArgumentException">The size differs, or the elements are of no <see cref="SampleType"/>.</exception>
    /// <exception cref="AnisoException">The image has NaN and the type is an integer. The destination is left as it was.</exception>
    public void CopyTo<T>(T[,] destination)
        where T : unmanaged, INumber<T> => CopyToArray<T>(destination);

    /// <inheritdoc cref="CopyTo{T}(T[,])"/>
    /// <param name="destination">An array of the shape that <see cref="ImageInfo.GetShape"/> gives, or [1, y, x] for one slice.</param>
    public void CopyTo<T>(T[,,] destination)
        where T : unmanaged, INumber<T> => CopyToArray<T>(destination);

    /// <inheritdoc cref="CopyTo{T}(T[,])"/>
    /// <param name="destination">Receives exactly <see cref="ImageInfo.SampleCount"/> values, in the image's order.</param>
    public void CopyTo<T>(Span<T> destination)
        where T : unmanaged, INumber<T>
    {
        if (destination.Length != Info.SampleCount)
            throw new ArgumentException(
                $"The image has {Info.SampleCount} samples, but the destination holds {destination.Length}.", nameof(destination));
        CheckStorableAs(SampleConversion.TypeOf<T>(nameof(destination)));
        foreach (Memory<float> piece in pieces)
        {
            SampleConversion.Store(piece.Span, destination[..piece.Length]);
            destination = destination[piece.Length..];
        }
    }

    private static Image FromArray<T>(Array samples)
        where T : unmanaged, INumber<T>
    {
        ArgumentNullException.ThrowIfNull(samples);
        var image = new Image(Describe(ShapeOf(samples), SampleConversion.TypeOf<T>(nameof(samples)), nameof(samples)));
        for (int i = 0; i < image.pieces.Length; i++)
            SampleConversion.Load<T>(image.PieceOf<T>(samples, i), image.pieces[i].Span);
        return image;
    }

    private void CopyToArray<T>(Array destination)
        where T : unmanaged, INumber<T>
    {
        ArgumentNullException.ThrowIfNull(destination);
        int[] shape = ShapeOf(destination), own = Info.GetShape();
        if (!shape.SequenceEqual(own) && !shape.SequenceEqual([1, .. own]))
            throw new ArgumentException(
                $"The image has the shape {Spell(own)} ({Info.Axes}), but the destination {Spell(shape)}.", nameof(destination));
        CheckStorableAs(SampleConversion.TypeOf<T>(nameof(destination)));
        for (int i = 0; i < pieces.Length; i++)
            SampleConversion.Store(pieces[i].Span, PieceOf<T>(destination, i));
    }

    /// <summary>The part of an array that matches one piece of the image. The caller has checked that their sizes agree.</summary>
    private Span<T> PieceOf<T>(Array array, int piece)
    {
        // Only an image that is too long for one span has several pieces, and then each is one index of the slowest axis.
        int outer = array.GetLowerBound(0) + piece, middle = array.GetLowerBound(1);
        ref T first = ref array is T[,] plane ? ref plane[outer, middle] : ref ((T[,,])array)[outer, middle, array.GetLowerBound(2)];
        return MemoryMarshal.CreateSpan(ref first, pieces[piece].Length);
    }

    private void CheckStorableAs(SampleType type)
    {
        if (type is SampleType.Float16 or SampleType.Float32 or SampleType.Float64)
            return;
        if (Array.Exists(pieces, piece => SampleConversion.HasNaN(piece.Span)))
            throw new AnisoException($"The image has NaN values, which {type} cannot hold. Copy it to a floating-point type.");
    }

    private static ImageInfo Describe(ReadOnlySpan<int> shape, SampleType type, string parameter) => shape switch
    {
        [> 0 and var height, > 0 and var width] => new ImageInfo(width, height) { SampleType = type },
        [> 0 and var depth, > 0 and var height, > 0 and var width] => new ImageInfo(width, height, depth) { SampleType = type },
        _ => throw new ArgumentException($"The shape must be [y, x] or [z, y, x], each at least 1, but is {Spell(shape)}.", parameter),
    };

    private static int[] ShapeOf(Array array) => [.. Enumerable.Range(0, array.Rank).Select(array.GetLength)];

    private static string Spell(ReadOnlySpan<int> shape) => $"[{string.Join(", ", shape.ToArray())}]";
}

using System.Numerics;
using System.Runtime.InteropServices;

namespace Aniso.Formats.Tests;

/// <summary>Images from and to a caller's arrays. The tests are here because the file writers are the reference for rounding.</summary>
public class ArrayTests
{
    [Fact]
    public void EveryTypeGoesInAndComesBackAsAFileWouldStoreIt()
    {
        Check<byte>(SampleType.UInt8);
        Check<sbyte>(SampleType.Int8);
        Check<ushort>(SampleType.UInt16);
        Check<short>(SampleType.Int16);
        Check<uint>(SampleType.UInt32);
        Check<int>(SampleType.Int32);
        Check<ulong>(SampleType.UInt64);
        Check<long>(SampleType.Int64);
        Check<Half>(SampleType.Float16);
        Check<float>(SampleType.Float32);
        Check<double>(SampleType.Float64);
    }

    [Fact]
    public void TheLastIndexIsX()
    {
        Image plane = Image.From(new short[,] { { 1, 2, 3 }, { 4, 5, -6 } }), flat = Image.From(new byte[] { 1, 2, 3, 4, 5, 6 }, 3, 1, 2);
        Assert.Equal((3, 2, 1, -6f), (plane.Info.Width, plane.Info.Height, plane.Info.Depth, plane[2, 1]));
        Assert.Equal((2, 1, 3, 5f), (flat.Info.Width, flat.Info.Height, flat.Info.Depth, flat[0, 0, 2]));
        Assert.Equal(plane.Samples.ToArray(), Image.From(plane).Samples.ToArray());

        var (rows, slice) = (new byte[2, 3], new int[1, 2, 3]);
        plane.CopyTo(rows);
        plane.CopyTo(slice);
        Assert.Equal(new byte[,] { { 1, 2, 3 }, { 4, 5, 0 } }, rows);
        Assert.Equal(-6, slice[0, 1, 2]);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(66)]
    public void NaNIsRefusedByIntegersBeforeAnythingIsWritten(int position)
    {
        float[] values = [.. Enumerable.Repeat(1f, 67)];
        values[position] = float.NaN;
        Image image = Image.From(values, 1, 67);
        var (integers, halves) = (new int[1, 67], new Half[67]);
        Assert.Contains("NaN", Assert.Throws<AnisoException>(() => image.CopyTo(integers)).Message);
        Assert.Equal(new int[1, 67], integers);
        image.CopyTo(halves);
        Assert.True(Half.IsNaN(halves[position]));
    }

    [Fact]
    public void AWrongTypeOrShapeIsNamed()
    {
        static void Names(string cause, Action call) => Assert.Contains(cause, Assert.Throws<ArgumentException>(call).Message);
        Image image = Image.From(new byte[2, 3]);
        Names("Decimal", () => Image.From(new decimal[2, 2]));
        Names("Char", () => image.CopyTo(new char[2, 3]));
        Names("[0, 2]", () => Image.From(new byte[0, 2]));
        Names("[6]", () => Image.From(new byte[6], 6));
        Names("[2, 4]", () => Image.From(new byte[6], 2, 4));
        Names("6 samples", () => Image.From(new byte[6], int.MaxValue, int.MaxValue, int.MaxValue));
        Names("[3, 2]", () => image.CopyTo(new byte[3, 2]));
        Names("holds 7", () => image.CopyTo(new byte[7]));
    }

    private static void Check<T>(SampleType type)
        where T : unmanaged, INumber<T>
    {
        var volume = new T[2, 3, 4];
        volume[1, 2, 0] = T.CreateChecked(100);
        Image loaded = Image.From(volume);
        var back = new T[2, 3, 4];
        loaded.CopyTo(back);
        Assert.Equal((type, 100f), (loaded.Info.SampleType, loaded[0, 2, 1]));
        Assert.Equal(volume, back);

        float[] sizes =
        [
            0, 0.5f, 1.5f, 2.5f, 254.5f, 65504, 65519, 65520, float.MaxValue, float.PositiveInfinity,
            .. from bits in Enumerable.Range(0, 66)
               let power = MathF.ScaleB(1, bits)
               from size in (float[])[power, power - 0.5f, power + 0.5f, MathF.BitDecrement(power), MathF.BitIncrement(power)]
               select size,
        ];
        Image image = Image.From<float>([.. sizes, .. sizes.Select(size => -size)], 2, sizes.Length);
        var copied = new T[2 * sizes.Length];
        image.CopyTo(copied);

        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string path = Path.Combine(folder.FullName, "written.npy");
        ImageFile.Write(path, image, new WriteOptions { SampleType = type });
        byte[] written = File.ReadAllBytes(path), bytes = MemoryMarshal.AsBytes(copied.AsSpan()).ToArray();
        folder.Delete(recursive: true);
        Assert.Equal(written[^bytes.Length..], bytes);
    }
}

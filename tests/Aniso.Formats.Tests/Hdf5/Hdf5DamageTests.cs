using System.Buffers.Binary;
using Aniso.Formats.Hdf5;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Hdf5;

public sealed class Hdf5DamageTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void WhatIsNotReadIsNamed()
    {
        H5py.Script(folder, """
            a = noise(5, 6, 7, dtype='i4')
            def make(name, *shape, **more):
                with h5py.File(name + '.h5', 'w') as f:
                    f.create_dataset('data', *shape, **more)
            make('szip', data=a, compression='szip')
            make('complex', data=a.astype('c8'))
            make('external', data=a, external='samples.bin')
            make('unwritten', (9, 9), 'f4')
            make('empty', (9, 0), 'f4')
            make('list', data=[1, 2])
            make('vast', (10 ** 5,) * 3, 'u1', chunks=(9, 9, 9))
            make('wide', (9, 10 ** 8), 'u1', chunks=(9, 9))
            make('chunk', (40000, 40000), 'u1', chunks=(40000, 40000))
            make('fletcher', data=a, fletcher32=True)
            data = bytearray(open('fletcher.h5', 'rb').read())
            data[data.index(a.tobytes()[:16]) + 99] ^= 1
            open('fletcher.h5', 'wb').write(data)
            with h5py.File('virtual.h5', 'w') as f:
                layout = h5py.VirtualLayout((9, 9), 'f4')
                layout[...] = h5py.VirtualSource('unwritten.h5', 'data', (9, 9))
                f.create_virtual_dataset('data', layout)
            open('text.h5', 'w').write('no image')
            """);
        (string Name, string Cause)[] files =
        [
            ("szip", "filter szip"), ("complex", "complex numbers"), ("external", "external files"), ("unwritten", "no samples were"),
            ("empty", "holds nothing"), ("list", "two or more axes"), ("vast", "next to none"), ("wide", "too long"), ("chunk", "1 GB"),
            ("fletcher", "checksum is wrong"), ("virtual", "virtual dataset"), ("text", "not an HDF5 file"),
        ];
        Assert.All(files, file => Assert.Contains(file.Cause, Rasters.CheapRefusal(folder[file.Name + ".h5"])));
    }

    [Theory]
    [InlineData("'earliest'")]
    [InlineData("'earliest', chunks=(2, 4, 7), shuffle=True, compression='gzip'")]
    [InlineData("'latest', chunks=(2, 4, 7), compression='lzf'")]
    [InlineData("'earliest', chunks=(2, 4, 7), scaleoffset=0")]
    [InlineData("'latest', chunks=(1, 2, 7), maxshape=(None, 6, 7)")]
    [InlineData("'latest', chunks=(1, 2, 7), maxshape=(None, None, 7), fletcher32=True")]
    public void MutantsAreReadOrRefused(string arguments)
    {
        H5py.Script(folder, $$"""
            attrs = dict({f'n{i}': i for i in range(8)}, element_size_um=[1, 2, 3], axes='zyx')
            save('a', noise(5, 6, 7, dtype='u2', top=3), {{arguments}}, attrs=attrs)
            """);
        string path = folder["a.h5"];
        byte[] whole = File.ReadAllBytes(path);
        (int Start, int End)[] summed = [.. FindChecksummed(whole)];
        int[] used =
            [.. Enumerable.Range(0, whole.Length).Where(at => whole.AsSpan(Math.Max(0, at - 7)..(at + 1)).ContainsAnyExcept((byte)0))];
        var random = new Random(whole.Length);
        int refused = 0, runs = int.Parse(Environment.GetEnvironmentVariable("ANISO_MUTATIONS") ?? "1500");
        using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        for (int run = 0; run < runs; run++)
        {
            byte[] mutant = [.. whole];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
                mutant[used[random.Next(used.Length)]] = (byte)(random.Next(3) switch { 0 => 255, 1 => run % 5, _ => random.Next() });

            // With their checksums made right again, the changes reach the code behind those.
            foreach ((int start, int end) in summed)
                BinaryPrimitives.WriteUInt32LittleEndian(mutant.AsSpan(end), Checksums.Lookup3(mutant.AsSpan(start..end)));
            file.Position = 0;
            file.Write(mutant);
            Exception error = Record.Exception(() =>
            {
                using ImageReader reader = ImageFile.Open(path);
                foreach (Rows rows in reader.Info.GetBatches().Take(6))
                    reader.ReadStored(rows);
            });
            Assert.True(error is null or ImageFormatException, $"Mutant {run}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, runs - 1);
        file.Position = 0;
        file.Write(whole);
        Rasters.AssertEveryCutIsRefused(path, step: 97);
    }

    private static IEnumerable<(int Start, int End)> FindChecksummed(byte[] bytes) =>
        from start in Enumerable.Range(0, bytes.Length - 8)
        where start == 0 || !bytes.AsSpan(start, 4).ContainsAnyExceptInRange((byte)'A', (byte)'Z')
        from end in Enumerable.Range(start + 4, Math.Min(1024, bytes.Length - start - 7))
        where Checksums.Lookup3(bytes.AsSpan(start..end)) == BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(end))
        select (start, end);
}

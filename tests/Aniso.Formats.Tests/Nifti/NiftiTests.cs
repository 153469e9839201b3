using System.Numerics;
using Aniso.Formats.Nifti;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Nifti;

public sealed class NiftiTests : RawFileTests
{
    private const string Imports = "import sys, numpy as np, nibabel as nb\n";

    /// <summary>A big-endian NIfTI-2 file of 3 by 2 samples, with a qform and one extension.</summary>
    public static string SaveVersion2(string path)
    {
        var header = new NiftiHeader([0, 0, 2, 28, .. "n+2\0\r\n\u001A\n"u8, .. new byte[528]], bigEndian: true);
        header.SetInteger(NiftiField.Dim, 0, 2);
        header.SetInteger(NiftiField.Dim, 1, 3);
        header.SetInteger(NiftiField.Dim, 2, 2);
        header.SetInteger(NiftiField.Datatype, 0, 2);
        header.SetInteger(NiftiField.FormCodes, 0, 1);
        header.SetInteger(NiftiField.VoxOffset, 0, 560);
        File.WriteAllBytes(path, [.. header.Bytes, 1, 0, 0, 0, 0, 0, 0, 16, 0, 0, 0, 6, .. "comment\0"u8, .. Counting(6)]);
        return path;
    }

    [Fact]
    public void AnAffineSurvivesNrrdAndMetaImage()
    {
        Python.Run(Imports + """
            data = np.arange(120, dtype='i2').reshape(6, 5, 4)
            turn = nb.eulerangles.euler2mat(0.3, -2.9, 1.1)
            for name, matrix in (('turned', turn * [0.8, 1.1, -2.5]), ('sheared', turn @ [[0.8, 0.2, 0], [0, 1.1, 0.4], [0, 0, 2.5]])):
                image = nb.Nifti1Image(data, nb.affines.from_matvec(matrix, [10, -20, 30.5]))
                if name == 'turned':
                    image.set_qform(image.affine, 1)
                    image.set_sform(None, 0)
                image.to_filename(f'{sys.argv[1]}/{name}.nii')
            """, Folder.Path);
        foreach (string name in (string[])["turned", "sheared"])
        {
            foreach (string via in (string[])[".nrrd", ".mha"])
                Convert(Convert(Folder[name + ".nii"], name + via), name + via + ".nii.gz");
        }

        Assert.Equal(new Xyz(-10, 20, 30.5), ImageFile.Read(Folder["sheared.nrrd"]).Info.Geometry.Origin);
        Assert.Equal("1 1 0 0", Python.Run(Imports + """
            for name in ('turned', 'sheared'):
                for via in ('nrrd', 'mha'):
                    a, b = nb.load(f'{sys.argv[1]}/{name}.nii'), nb.load(f'{sys.argv[1]}/{name}.{via}.nii.gz')
                    assert np.array_equal(a.dataobj, b.dataobj) and abs(a.affine - b.affine).max() < 1e-6
                    assert name == 'sheared' or abs(a.affine - b.get_qform()).max() < 1e-5
                    print(b.header['qform_code'], end=' ')
            """, Folder.Path).Trim());
    }

    [Fact]
    public void TheQformHoldsEveryRotation()
    {
        var random = new Random(3);
        Quaternion[] halfTurns = [new(1, 0, 0, 0), new(0, 1, 0, 0), new(0, 0, 1, 0), new(0, 0, 0, 1)];
        IEnumerable<Quaternion> others = Enumerable.Range(0, 50).Select(_ => Quaternion.Normalize(new(Next(), Next(), Next(), Next())));
        foreach (Quaternion turn in halfTurns.Concat(others))
        {
            var m = Matrix4x4.CreateFromQuaternion(turn);
            int sign = random.Next(2) * 2 - 1;
            Geometry geometry = Oblique with
            {
                Directions = new(new(m.M11, m.M12, m.M13), new(m.M21, m.M22, m.M23), new(sign * m.M31, sign * m.M32, sign * m.M33)),
            };
            byte[] bytes = File.ReadAllBytes(Write("a.nii", Ramp(new ImageInfo(2, 2, 2) { Geometry = geometry })));
            const int SformCode = 254;
            bytes[SformCode] = 0;
            AssertSamePlace(geometry, ImageFile.Read(Save("a.nii", "", bytes)).Info.Geometry, 1e-5);
        }

        float Next() => random.NextSingle() - 0.5f;
    }

    [Fact]
    public void KeepsItsHeaderButNoStaleField()
    {
        Python.Run(Imports + """
            image = nb.Nifti1Image(np.arange(240).reshape(5, 4, 6, 2) / 7, None, nb.Nifti1Header(endianness='>'))
            image.set_data_dtype('i2')
            image.set_qform(np.diag([2, 3, 4, 1]), 1)
            image.set_sform([[0, 3, 0, 5], [2, 0, 0, 6], [0, 0, 4, 7], [0, 0, 0, 1]], 4)
            h = image.header
            h.set_intent('t test', (12,), 'contrast')
            h.set_dim_info(0, 1, 2)
            h.set_xyzt_units('mm', 'msec')
            h['descrip'], h['cal_max'], h['slice_code'], h['toffset'], h['pixdim'][4] = 'pilot', 30, 3, 0.5, 800
            h.extensions.append(nb.nifti1.Nifti1Extension('comment', b'kept'))
            image.to_filename(sys.argv[1])
            """, Folder["in.nii"]);
        using (ImageReader reader = ImageFile.Open(Folder["in.nii"]))
        {
            Assert.Equal((800, "ms"), (reader.Info.Geometry.TimeStep, reader.Info.Geometry.TimeUnit));
            ImageFile.Write(Folder["same.nii.gz"], reader);
            Geometry finer = reader.Info.Geometry with { Spacing = new(1, 1, 1) };
            Write("changed.nii", Ramp(reader.Info with { Channels = 2, SampleType = SampleType.Float32, Scale = null, Geometry = finer }));
        }

        Assert.Equal("[] [b'kept']\n1007 0.0 4 b'pilot' [0. 1. 0. 5.]", Python.Run(Imports + """
            a, b, c = (nb.load(f'{sys.argv[1]}/{name}') for name in ('in.nii', 'same.nii.gz', 'changed.nii'))
            assert np.array_equal(a.get_fdata(), b.get_fdata()) and b.get_data_dtype() == 'i2'
            print([k for k in a.header if str(a.header[k]) != str(b.header[k])], [e.get_content() for e in b.header.extensions])
            print(*(c.header[k] for k in ('intent_code', 'cal_max', 'sform_code', 'descrip', 'srow_x')))
            """, Folder.Path).Trim());
    }

    [Fact]
    public void NibabelReadsTensorsColourPairsAndVersion2()
    {
        Write("tensor.nii.gz", Ramp(new ImageInfo(2, 2, 2, 6) { ChannelKind = ChannelKind.SymmetricTensor }));
        Write("rgb.hdr", Ramp(new ImageInfo(2, 2, 1, 3) { ChannelKind = ChannelKind.Rgb, SampleType = SampleType.UInt8 }));
        Write("wide.nii", Ramp(new ImageInfo(40000, 2)));
        Convert(SaveVersion2(Folder["big-endian.nii"]), "two.nii");
        Assert.Equal(
            ["6 7 9 8 10 11 symmetric matrix (3.0,)", "Nifti1Pair (3, 4, 5)", "Nifti2Image (40000, 2) 122.0", "Nifti2Image b'comment' 5"],
            Python.Run(Imports + """
                tensor, rgb, wide, two = (nb.load(f'{sys.argv[1]}/{name}') for name in ('tensor.nii.gz', 'rgb.hdr', 'wide.nii', 'two.nii'))
                print(*tensor.dataobj[1, 0, 0, 0].astype(int), *tensor.header.get_intent()[:2])
                print(type(rgb).__name__, np.asarray(rgb.dataobj)[1, 0])
                print(type(wide).__name__, wide.shape, wide.dataobj[0, 1])
                print(type(two).__name__, two.header.extensions[0].get_content(), two.dataobj[2, 1])
                """, Folder.Path).Trim().Split('\n'));
    }

    [Fact]
    public void ConvertsUnitsThatItLacks()
    {
        var geometry = new Geometry { Spacing = new(500, 250, 2000), Unit = "nm" };
        Assert.Contains("converted to um",
            Assert.Single(ImageFile.Write(Folder["a.nii"], Ramp(new ImageInfo(2, 2, 2) { Geometry = geometry }))));
        Assert.Equal(new Geometry { Spacing = new(0.5, 0.25, 2), Unit = "um" }, ImageFile.Read(Folder["a.nii"]).Info.Geometry);
    }

    [Fact]
    public void TheAxesOptionTurnsASeriesIntoChannels()
    {
        string path = Write("a.nii.gz", Ramp(new ImageInfo(2, 1, 1, 1, 2)));
        Assert.Equal([0, 2, 1, 3], Values(ImageFile.Read(path, new ReadOptions { Axes = "czyx" })));
    }

    [Fact]
    public void NamesComplexSamples()
    {
        byte[] bytes = File.ReadAllBytes(Write("a.nii", Ramp(new ImageInfo(2, 2) { SampleType = SampleType.Float64 })));
        bytes[70] = 32;
        Assert.Contains("complex", Refusal(Save("a.nii", "", bytes)));
    }
}

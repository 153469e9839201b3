using Aniso.Formats.Space;

namespace Aniso.Formats.Tests.Keeping;

/// <summary>Units, origins in space and time, and the guesses that are said aloud.</summary>
public sealed class GeometryTests : KeepingTest
{
    [Theory]
    [InlineData("itk4d.nrrd")]
    [InlineData("t4d.mha")]
    public void TheTimeOriginIsKeptOrNamed(string name)
    {
        foreach (string output in new[] { "a.nrrd", "a.mha", "a.nii", "a.zarr" })
        {
            Assert.Empty(Copy(Keep(name), output));
            Geometry geometry = InfoOf(Folder[output]).Geometry;
            Assert.Equal((1.5, 30, new Xyz(5, 6, 7)), (geometry.TimeStep, geometry.TimeOrigin, geometry.Origin));
        }

        Assert.Contains("time origin", Copy(Keep(name), "a.tif"));
        Assert.Equal("30.0", Script("import nibabel; print(nibabel.load('a.nii').header['toffset'])"));
        Assert.Contains("axis mins: nan nan nan 30", Python.RunProgram(
            "/usr/bin/teem-unu", "save", "-f", "nrrd", "-e", "ascii", "-i", Folder["a.nrrd"], "-o", "-"));
    }

    [Fact]
    public void TheUnitIsKeptOrNamed()
    {
        Assert.All(["a.nrrd", "a.mha"], name => Assert.Equal("um", InfoOf(Convert(Keep("micron.nii"), name)).Geometry.Unit));
        Assert.Contains("the unit \"um\"", Copy(Keep("micron.nii"), "a.vtk"));
    }

    [Fact]
    public void SpmsOriginReachesNifti()
    {
        Assert.Contains("SPM", Warnings(Keep("spm.hdr")).Single());
        Copy(Keep("spm.hdr"), "a.nii");
        Assert.Equal("True True", Python.Run("""
            import sys, nibabel, numpy as np
            source, result = (nibabel.load(path).affine for path in sys.argv[1:])
            print(np.allclose(source, result), np.allclose(result @ [3, 2, 1, 1], [0, 0, 0, 1]))
            """, Keep("spm.hdr"), Folder["a.nii"]).Trim());
    }

    [Theory]
    [InlineData("no_z_size.ome.tif")]
    [InlineData("no_z_size_imagej.tif")]
    public void NoSliceSpacingIsInvented(string name)
    {
        using ImageReader reader = ImageFile.Open(Keep(name));
        Assert.Equal(["Spacing"], reader.WarningDetails.Single().Options);
        Assert.Equal(65, reader.Info.FinestSpacing, 1e-4);
        Assert.All(["a.tif", "a.ome.tif", "a.nrrd"], output => Assert.Empty(Copy(Keep(name), output)));
        Assert.All(["a.nii", "a.mrc", "a.mha", "a.zarr"], output => Assert.Contains("65 nm, stands in", Copy(Keep(name), output)));
        Assert.All(["a.tif", "a.ome.tif", "a.nrrd", "a.zarr"], output => Assert.True(InfoOf(Folder[output]).Geometry.LacksSliceSpacing));
        Assert.DoesNotContain("PhysicalSizeZ", Text(Folder["a.ome.tif"]));
        Assert.DoesNotContain("\nspacing=", Text(Folder["a.tif"]));
        Assert.False((reader.Info.Geometry with { Spacing = new Xyz(65, 65, 200) }).LacksSliceSpacing);
    }

    [Fact]
    public void MrcKeepsItsVersionAndExtendedHeader()
    {
        Assert.Empty(Copy(Keep("fei_20141.mrc"), "a.mrc"));
        byte[] source = File.ReadAllBytes(Keep("fei_20141.mrc")), result = File.ReadAllBytes(Folder["a.mrc"]);
        Assert.Equal(20141, BitConverter.ToInt32(result, 108));
        Assert.Equal(source[1024..], result[1024..]);
    }

    [Fact]
    public void InvertedRowsOfAnMrcAreItsOrientation()
    {
        Image image = ImageFile.Read(Keep("mapr_minus2.mrc"));
        Geometry geometry = image.Info.Geometry;
        Assert.Equal(new Xyz(0, -1, 0), InfoOf(Write("a.nrrd", image)).Geometry.Directions.Value.Y);
        Assert.Equal(23 * 10.7, geometry.Origin.Value.Y, 1e-4);
        foreach (Geometry written in new[] { geometry, geometry with { Spacing = geometry.Spacing.Value.Times(2) } })
        {
            Assert.Empty(ImageFile.Write(Folder["a.mrc"], image.With(image.Info with { Geometry = written })));
            Assert.Equal(-2, BitConverter.ToInt32(File.ReadAllBytes(Folder["a.mrc"]), 68));
            AssertSamePlace(written, InfoOf(Folder["a.mrc"]).Geometry, 1e-3);
            AssertSameSamples(image, ImageFile.Read(Folder["a.mrc"]));
        }
    }

    [Fact]
    public void OldMrcBytesDoNotWrap()
    {
        Script("""
            import mrcfile
            def save(name, values, version, statistics):
                with mrcfile.new(name, values.view('i1')) as file:
                    file.header.nversion = version
                    file.header.dmin, file.header.dmax, file.header.dmean = statistics
                expect(name, values, 'yx')
            unsigned = smooth(30, 40, 1)
            signed = (unsigned - 128.).astype('i1')
            save('stated.mrc', unsigned, 0, (38, 218, 128))
            save('unstated.mrc', unsigned, 0, (0, 0, 0))
            save('new.mrc', unsigned, 20140, (38, 218, 128))
            save('signed.mrc', signed, 0, (-90, 90, 0))
            save('signed-unstated.mrc', signed, 0, (0, -1, -2))
            save('signed-new.mrc', unsigned.view('i1'), 20140, (0, -1, -2))
            """);
        Support.Rasters.AssertAllExpected(Folder, 6);
        Assert.All(["unstated.mrc", "new.mrc"], name => Assert.Contains("unsigned", Warnings(Folder[name]).Single()));
    }

    [Fact]
    public void WhatIsAssumedOrRefusedIsNamed()
    {
        using ImageReader particles = ImageFile.Open(Keep("particles.mrcs"));
        Assert.Equal(["Slices"], particles.WarningDetails.Single().Options);
        Assert.Contains("mode 101", Refusal(Keep("four_bit.mrc")));
        Assert.Contains("No chunk is stored", Warnings(Keep("no_chunks.zarr")).Single());
        Assert.Equal(new float[8 * 32 * 32], Values(ImageFile.Read(Keep("no_chunks.zarr"))));
    }

    [Fact]
    public void PlainZarrHasItsVoxelSizeInAttributes()
    {
        Script("""
            import zarr
            for name, attributes in dict(
                a=dict(voxel_size=[3, 2, 1], offset=[30, 20, 10], units=['um'] * 3), b=dict(element_size_um=[3, 2, 1]),
                c=dict(pixelResolution=dict(dimensions=[1, 2, 3], unit='um')), d=dict(resolution='high'),
            ).items():
                zarr.array(noise(5, 6, 7), store=name + '.zarr').attrs.update(attributes)
            """);
        Geometry[] read = [.. "abcd".Select(name => InfoOf(Folder[name + ".zarr"]).Geometry)];
        Assert.All(read[..3], geometry => Assert.Equal((new Xyz(1, 2, 3), "um"), (geometry.Spacing, geometry.Unit)));
        Assert.Equal((new Xyz(10, 20, 30), Geometry.Unknown), (read[0].Origin, read[3]));
    }

    [Fact]
    public void VtkStringsArePassedOver()
    {
        const string Head = "# vtk DataFile Version 4.2\n\n{0}\nDATASET STRUCTURED_POINTS\nFIELD FieldData 1\nnotes 1 3 string\n";
        const string Tail = "\nDIMENSIONS 2 1 1\nPOINT_DATA 2\nSCALARS v unsigned_char\nLOOKUP_TABLE default\n";
        string text = Save("text.vtk", Head.Replace("{0}", "ASCII") + "a%20b\n\nSPACING\n" + Tail + "7 9\n");
        string binary = Save("binary.vtk", Head.Replace("{0}", "BINARY"),
            [0xC2, 10, 10, 0xC0, 0x81, 0x00, .. new byte[256], .. System.Text.Encoding.ASCII.GetBytes(Tail), 7, 9]);
        Assert.All([text, binary], path => Assert.Equal([7, 9], Values(ImageFile.Read(path))));
        Assert.All([text, binary], path => Support.Rasters.AssertMutantsAreHandled(path, 200));
    }

    [Theory]
    [InlineData("dwi_last.nrrd", 640)]
    [InlineData("itk4d.nrrd", 220)]
    [InlineData("mapr_minus2.mrc", 224)]
    [InlineData("ij_calibrated8.tif", 400)]
    [InlineData("photo.jpg", 1000)]
    [InlineData("photo.png", 600)]
    public void MutantsOfTheHeadersAreHandled(string name, int headerBytes)
    {
        byte[] whole = File.ReadAllBytes(Keep(name));
        var random = new Random(headerBytes);
        int refused = 0;
        for (int run = 0; run < 200; run++)
        {
            byte[] mutant = [.. whole];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
                mutant[random.Next(headerBytes)] = run % 2 == 0 ? (byte)random.Next(256) : "0-9e. n"u8[random.Next(7)];
            File.Delete(Folder[name]);
            string path = Save(name, "", mutant);
            Exception error = Record.Exception(() => Copy(path, new[] { "out.nii", "out.nrrd", "out.tif" }[run % 3]));
            Assert.True(error is null or ImageFormatException, $"Mutant {run}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 199);
    }
}

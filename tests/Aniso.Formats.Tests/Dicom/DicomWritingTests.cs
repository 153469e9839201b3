using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Dicom;

public sealed class DicomWritingTests : IDisposable
{
    private static readonly WriteOptions AsDicom = new() { Format = "dicom", Derivation = "Smoothed: twice" };

    private static readonly string[] Names =
    [
        "keep/padding", "keep/tilt", "keep/cine_vector.dcm", "keep/frame_slopes.dcm", "keep/mono1_lut.dcm", "keep/real_world.dcm",
        "read/dwi_order", "read/enhanced_order.dcm", "read/gated_spect.dcm", "read/jpeg2000", "read/jpeg_12bit.dcm", "read/jpeg_lossless",
        "read/mosaic.dcm", "read/pet_order", "read/uih_grid.dcm", "read/us_volume.dcm",
    ];

    private readonly TempFolder folder = new();

    public static TheoryData<string> Sources => [.. Names];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Sources))]
    public void ADerivedSeriesReadsLikeItsSource(string name) => AssertKept(ImageFile.Read(Field(name)));

    [Theory]
    [InlineData(TestFile.Implicit, "MONOCHROME2")]
    [InlineData(TestFile.Deflated, "MONOCHROME1")]
    public void KeepsEveryEncodingOfTheHeader(string syntax, string photometric)
    {
        TestFile file = TestFile.Image(0, 4, 8, 40, 400, 4000).Text(0x0028_0004, photometric).Words(0x0028_0101, 12).Words(0x0028_0102, 13)
            .Text(0x0028_1053, "2").Sequence(0x0009_1001, new TestFile().Text(0x0010_0010, "Private"));
        file.Syntax = syntax;
        AssertKept(ImageFile.Read(file.Save(folder["a.dcm"])));
        Assert.True(File.ReadAllBytes(folder["out/00001.dcm"]).AsSpan().IndexOf("Private"u8) > 0);
    }

    [Theory]
    [InlineData("ISO_IR 100", "'Schädel ' * 8", "'Schädel ' * 6")]
    [InlineData("ISO_IR 192", "'Череп ' * 8", "'Череп ' * 4")]
    [InlineData("GB18030", "'T1 ' + '頭' * 30", "'T1 '")]
    [InlineData("\\ISO 2022 IR 87", "'T1 ' + '頭部 ' * 9", "'T1 ' + '頭部 ' * 4")]
    public void ALongDescriptionIsCutBetweenCharacters(string characterSet, string description, string left)
    {
        Python.Run($"""
            import sys, pydicom
            d = pydicom.dcmread(pydicom.__path__[0] + '/data/test_files/MR_small.dcm')
            d.SpecificCharacterSet, d.SeriesDescription = sys.argv[2], {description}
            d.save_as(sys.argv[1])
            """, [folder["a.dcm"], characterSet]);
        ImageFile.Write(folder["b.dcm"], ImageFile.Read(folder["a.dcm"]), AsDicom);
        Python.Run($"import sys, pydicom; assert pydicom.dcmread(sys.argv[1]).SeriesDescription == {left} + '- Smoothed'", folder["b.dcm"]);
    }

    [Fact]
    public void OtherProgramsFindADerivedSeriesWithNoNewError()
    {
        string pydicom = Python.Run("""
            import sys, pydicom
            print(files := pydicom.__path__[0] + '/data/test_files/')
            d = pydicom.dcmread(files + 'MR_small.dcm')
            d.SOPInstanceUID = d.file_meta.MediaStorageSOPInstanceUID = '999.1'
            d.save_as(sys.argv[1] + '/anonymised.dcm')
            d.SOPClassUID = d.file_meta.MediaStorageSOPClassUID = '1.2.840.10008.5.1.4.1.1.4.1'
            d.update(dict(
                ImageType=['ORIGINAL', 'PRIMARY', 'T1', 'NONE'], NumberOfFrames=1, PixelPresentation='MONOCHROME', PhaseContrast='NO',
                PulseSequenceName='fl', EchoPulseSequence='SPIN', MultipleSpinEcho='NO', BulkMotionCompensationTechnique='NONE',
                CardiacSynchronizationTechnique='RETROSPECTIVE', CardiacRRIntervalSpecified=900, IntervalsAcquired=9, IntervalsRejected=1))
            d.save_as(sys.argv[1] + '/enhanced.dcm')
            """, [folder.Path]).Trim();
        string[] sources =
        [
            .. Names.Select(Field), folder["anonymised.dcm"], folder["enhanced.dcm"],
            .. new[] { "CT_small", "MR_small_bigendian", "MR_small_implicit", "SC_rgb_jpeg_dcmtk", "rtdose" }
                .Select(n => $"{pydicom}{n}.dcm"),
        ];
        foreach ((int i, string source) in sources.Index())
            ImageFile.Write(folder[$"{i}"], ImageFile.Read(source), AsDicom);
        Python.Run("""
            import glob, os, shutil, subprocess, sys, nibabel, numpy as np, pydicom
            for tool in 'dciodvfy', 'gdcmconv', 'dcm2niix':
                if not shutil.which(tool):
                    sys.exit('ModuleNotFoundError: ' + tool)
            os.chdir(sys.argv[1])
            run = lambda *words: subprocess.run(words, capture_output=True, text=True, errors='replace')
            errors = lambda file: {line for line in run('dciodvfy', file).stderr.splitlines() if line.startswith('Error')}
            def volume(files, name):
                os.mkdir(name)
                for file in files:
                    shutil.copy(file, name)
                run('dcm2niix', '-f', 'v', name)
                return nibabel.load(name + '/v.nii') if os.path.exists(name + '/v.nii') else None
            for i, source in enumerate(sys.argv[2:]):
                olds, news = sorted(glob.glob(source + '/*')) or [source], sorted(glob.glob(f'{i}/*'))
                old, new = pydicom.dcmread(olds[0]), [pydicom.dcmread(file) for file in news]
                assert len({d.SOPInstanceUID for d in new} - {old.SOPInstanceUID}) == len(olds), source
                assert len({d.SeriesInstanceUID for d in new} | {old.SeriesInstanceUID}) == 2, source
                for d in new:
                    assert all(d.get(k) == old.get(k) for k in ('PatientName', 'PatientID', 'StudyInstanceUID', 'FrameOfReferenceUID'))
                    assert d.ImageType[0] == 'DERIVED' and d.SeriesDescription.endswith('Smoothed'), source
                    assert d.DerivationDescription.endswith('Smoothed: twice'), source
                    assert d.file_meta.MediaStorageSOPInstanceUID == d.SOPInstanceUID
                assert errors(news[0]) <= errors(olds[0]), (source, errors(news[0]) - errors(olds[0]))
                assert run('gdcmconv', '-w', news[0], 'a').returncode == 0 or run('gdcmconv', '-w', olds[0], 'a').returncode != 0, source
                if old.Modality in ('CT', 'MR', 'PT') and (a := volume(olds, f'old{i}')):
                    b = volume(news, f'new{i}')
                    assert np.array_equal(a.get_fdata(), b.get_fdata()) and np.allclose(a.affine, b.affine), source
            """, [folder.Path, .. sources]);
    }

    [Theory]
    [InlineData("read/pet_order", 0, 90000, short.MaxValue)]
    [InlineData("keep/frame_slopes.dcm", -500, 90000, ushort.MaxValue)]
    public void ASliceWhoseValuesOutgrowItsScaleGetsACoarserOne(string name, float least, float greatest, int steps)
    {
        Image image = ImageFile.Read(Field(name));
        (image.Samples.Span[0], image.Samples.Span[1]) = (least, greatest);
        Assert.Empty(ImageFile.Write(folder["out"], image, AsDicom));
        float[] expected = image.Samples.ToArray(), actual = ImageFile.Read(folder["out"]).Samples.ToArray();
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= (greatest - least) / steps / 1.99);
        Assert.Equal(expected[(image.Info.Width * image.Info.Height)..], actual[(image.Info.Width * image.Info.Height)..]);
    }

    [Theory]
    [InlineData("MONOCHROME2", 5000, 0)]
    [InlineData("MONOCHROME1", 4095, 1)]
    public void AValueBeyondTheStoredBitsIsKeptOrNamed(string photometric, float value, int warnings)
    {
        Image image = ImageFile.Read(TestFile.Slice(0, 9).Text(0x0028_0004, photometric).Words(0x0028_0101, 12).Save(folder["a.dcm"]));
        image.Samples.Span[0] = 5000;
        Assert.Equal(warnings, ImageFile.Write(folder["b.dcm"], image).Count(warning => warning.Contains("clipped")));
        Assert.Equal(value, ImageFile.Read(folder["b.dcm"]).Samples.Span[0]);
    }

    [Fact]
    public void OneEchoOfAnEnhancedFileIsWrittenAlone()
    {
        string path = TestFile.Image([.. Enumerable.Range(0, 24)]).Text(0x0028_0008, "4").Sequence(0x5200_9230,
            [.. Enumerable.Range(0, 4).Select(i => new TestFile().Sequence(0x0020_9113, new TestFile().Text(0x0020_0032, $"0\\0\\{i / 2}"))
                .Sequence(0x0018_9114, new TestFile().Doubles(0x0018_9082, 5 + i % 2)))]).Save(folder["a.dcm"]);
        AssertKept(ImageFile.Read(path, new ReadOptions { Series = "2" }));
    }

    [Fact]
    public void ReplacesItsOwnSeriesButNoOtherFolder()
    {
        ImageFile.Write(folder["out"], ImageFile.Read(Field("keep/padding")), AsDicom);
        Image image = ImageFile.Read(Field("read/jpeg_ls"));
        AssertKept(image);
        File.Copy(Field("keep/aspect.dcm"), folder["out/9.dcm"]);
        Assert.Throws<OutputConflictException>(() => ImageFile.Write(folder["out"], image, AsDicom));
        Assert.Equal(4, Directory.GetFiles(folder["out"]).Length);
    }

    [Fact]
    public void RefusesWhatNoSourceDescribes()
    {
        void AssertRefused(ImageInfo info, string words, WriteOptions options = null) =>
            Assert.Contains(words, Assert.Throws<ImageFormatException>(() => ImageFile.Create(folder["out.dcm"], info, options)).Message);

        ImageInfo info = ImageFile.Read(TestFile.Slice(0, 1).Save(folder["a.dcm"])).Info;
        AssertRefused(new ImageInfo(2, 2), "only from a DICOM source");
        AssertRefused(info with { Width = 2 }, "size");
        AssertRefused(info, "cannot store float32", new WriteOptions { SampleType = SampleType.Float32 });
        File.Delete(folder["a.dcm"]);
        AssertRefused(info, "no longer there");
        Assert.Empty(folder.Entries);
    }

    [Fact]
    public void ASourceThatWasSwappedLeavesNothingBehind()
    {
        Image image = ImageFile.Read(TestFile.Slice(0, 1).Text(0x0008_0018, "1.1").Save(folder["a.dcm"]));
        TestFile.Slice(0, 1).Text(0x0008_0018, "1.2").Save(folder["a.dcm"]);
        Assert.Contains("has changed", Assert.Throws<ImageFormatException>(() => ImageFile.Write(folder["out"], image, AsDicom)).Message);
        Assert.Single(folder.Entries);
    }

    private static string Field(string name) => Repository.PathOf("tests/field/" + name);

    private void AssertKept(Image image)
    {
        Assert.Empty(ImageFile.Write(folder["out"], image, AsDicom));
        Image copy = ImageFile.Read(folder["out"]);
        Assert.Equal(image.Info with { Metadata = null, Gradients = null }, copy.Info with { Metadata = null, Gradients = null });
        Assert.Equal(image.Info.Gradients, copy.Info.Gradients);
        Assert.Equal(Rasters.Values(image), Rasters.Values(copy));
    }
}

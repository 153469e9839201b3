using Aniso.Formats;

namespace Aniso.Cli.Parsing;

/// <summary>The settings that several commands have.</summary>
internal static class Shared
{
    /// <summary>IN, and how to read it. What is given here is repeated in --report and in a printed filter command.</summary>
    public static readonly SettingGroup Reading = new();

    public static readonly Setting<string> In = Reading.File(
        "IN", "The image: a file, or a folder of DICOM files, numbered slices or Zarr chunks.");

    public static readonly Setting<double[]> Spacing = Reading.Value("--spacing", "X,Y[,Z]",
        "The pixel size to use in place of the file's. A filter's output keeps the file's own, if it has one.", Values.Spacing)
        .StandsFor(nameof(Geometry.Spacing));

    public static readonly Setting<string> Axes = Reading.Text("--axes", "tzyxc",
        "What the stored axes are, slowest first, for arrays that do not say: zyx, yxc, tzyx. czyx reads a 4D NIfTI as channels.")
        .StandsFor(nameof(ReadOptions.Axes));

    public static readonly Setting<string> Series = Reading.Text("--series", "N|UID",
        "Which image to read from a file or folder that holds several: its number in the list, a DICOM UID, or the name of a dataset " +
        "or array.").StandsFor(nameof(ReadOptions.Series));

    public static readonly Setting<int[]> RawShape = Reading.Value("--raw-shape", "Z,Y,X",
        "Read IN as samples without a header. These are the lengths of its axes, slowest first, so the width is last; see --axes.",
        Values.Integers).StandsFor(nameof(ReadOptions.RawShape));

    public static readonly Setting<SampleType?> RawType = Reading.Choice("--raw-type", "TYPE", "The type of those samples.",
        Enum.GetValues<SampleType>()).StandsFor(nameof(ReadOptions.RawType));

    public static readonly Setting<long?> RawOffset = Reading.Value<long?>("--raw-offset", "BYTES",
        "The bytes to skip before those samples. Without it, they must fill the file exactly.", (option, text) => Values.Long(option, text))
        .StandsFor(nameof(ReadOptions.RawOffset));

    public static readonly Setting RawBigEndian = Reading.Flag("--raw-big-endian", "Those samples have their most significant byte first.")
        .StandsFor(nameof(ReadOptions.RawBigEndian));

    /// <summary>OUT, and how to write it.</summary>
    public static readonly SettingGroup Writing = new();

    public static readonly Setting<string> Out = Writing.File(
        "OUT", "The result. Its ending chooses the format: .nii.gz .nrrd .mha .mrc .tif .png .jpg .vtk .npy .zarr .h5.");

    public static readonly Setting<string> Format = Writing.Text("--format", "NAME",
        "The output's format, by name or ending, where OUT does not say it; with --into it changes each ending. " +
        "dicom writes a series derived from a DICOM input.")
        .StandsFor(nameof(WriteOptions.Format)).Suggests(() => [.. ImageFile.OutputExtensions.Select(ending => ending[1..]), "dicom"]);

    public static readonly Setting<SampleType?> Type = Writing.Choice("--type", "TYPE",
        "The output's sample type. Values are never rescaled; those that do not fit are clipped, with a warning.",
        Enum.GetValues<SampleType>()).StandsFor(nameof(WriteOptions.SampleType));

    public static readonly Setting<string> Dataset = Writing.Text("--dataset", "PATH", "The dataset to write in an HDF5 file.")
        .StandsFor(nameof(WriteOptions.Dataset)).ByDefault("/data");

    public static readonly Setting<FileCompression?> Compression = Writing.Choice("--compression", "KIND",
        "How to compress a TIFF; NRRD and MetaImage take none or deflate. By default, what was compressed in that format stays so.",
        Enum.GetValues<FileCompression>()).StandsFor(nameof(WriteOptions.Compression));

    public static readonly Setting Force = Writing.Flag("--force",
        "Allow writing over any file of an input, a read-only file, or a store or folder that holds more than one image. " +
        "An ordinary older output is replaced without it.").StandsFor(nameof(WriteOptions.Force));

    /// <summary>For the commands that take many files.</summary>
    public static readonly SettingGroup Batching = new();

    public static readonly Setting<string> Into = Batching.Text("--into", "DIR",
        "Take every name as an input, and write each result under its name into this folder, which is made if need be.");

    public static readonly Setting SkipExisting = Batching.Flag(
        "--skip-existing", "With --into, leave out the files whose results are there already. This resumes a batch.");

    /// <summary>For those of them that choose something from the image.</summary>
    public static readonly SettingGroup Choosing = new();

    public static readonly Setting SameSettings = Choosing.Flag(
        "--same-settings", "With --into, choose once for the whole set what is otherwise chosen for each file.");

    /// <summary>For the filters that remove something.</summary>
    public static readonly SettingGroup Checking = new();

    public static readonly Setting<string> Residual = Checking.Text("--residual", "FILE",
        "Also write the input less the result, in floats. With --into, each input's name and _ go before this name.");

    public static readonly Setting<string> Picture = Checking.Text("--picture", "FILE.png",
        "Also draw before, after and removed, with three cuts for a volume. With --into, it is named like the residual.");

    /// <summary>Which pixels have no data.</summary>
    public static readonly SettingGroup Masking = new();

    public static readonly Setting<string> Mask = Masking.Text("--mask", "FILE",
        "An image that is 0 where there is no data. Those pixels, like NaN and infinite ones, keep their value and affect nothing.")
        .StandsFor(nameof(RunOptions.Mask));

    public static readonly Setting<double?> NoData = Masking.Number("--nodata", "VALUE",
        "Leave out the pixels that have this value, such as padding or the 0 around a skull-stripped brain.")
        .StandsFor(nameof(RunOptions.NoData));

    /// <summary>For the filters that run for a given time.</summary>
    public static readonly SettingGroup Evolving = new();

    public static readonly Setting<double[]> Frames = Evolving.Value("--frames", "T1,T2,...",
        "Also write the image at these times, as OUT with _t and the time before its ending. The final result stays the same.",
        Values.Numbers).StandsFor(nameof(EvolutionOptions.Frames));

    /// <summary>The stages that denoise and filter share.</summary>
    public static readonly SettingGroup Denoising = new();

    public static readonly Setting<string> NoiseModel = Denoising.Text("--noise-model", "MODEL",
        "The noise in each channel and time point, such as 'sd=190;sd=4' or photons=0.4,9; auto measures it.")
        .StandsFor(nameof(DiffusionOptions.NoiseModel)).ByDefault("auto for denoise, and none for filter").Suggests(() => ["auto"]);

    public static readonly Setting Rician = Denoising.Flag("--rician", "Remove the brightening that noise causes in magnitude MRI.")
        .StandsFor(nameof(DiffusionOptions.Rician));

    public static readonly Setting HotPixels = Denoising.Flag(
        "--hot-pixels", "First replace single pixels that stand far out from their neighbours.")
            .StandsFor(nameof(DiffusionOptions.HotPixels));

    public static readonly Setting AlongTime = Denoising.Flag(
        "--along-time", "Smooth a time series along time too: each slice and its time points are one volume.")
        .StandsFor(nameof(DiffusionOptions.AlongTime));

    /// <summary>For every command that runs a filter.</summary>
    public static readonly SettingGroup Filtering = new();

    public static readonly Setting Slices = Filtering.Flag("--slices", "Treat each slice of a volume as a 2D image.")
        .StandsFor(nameof(RunOptions.Slices));

    public static readonly Setting Mpi = Filtering.Flag("--mpi", "Share the job among the processes that mpirun or srun started.")
        .StandsFor(nameof(Resources.Group));

    public static readonly SettingGroup Reporting = new();

    public static readonly Setting<string> Report = Reporting.Text(
        "--report", "FILE.json", "Write the parameters, steps and timings as JSON; with --into, those of each file.");

    public static readonly SettingGroup Threading = new();

    public static readonly Setting<int?> Threads = Threading.Integer(
        "--threads", "N", "The most threads. The result is the same, to the bit, for any number.")
        .StandsFor(nameof(Resources.Threads)).ByDefault("one for each core");

    /// <summary>For the commands that can work on an image larger than memory.</summary>
    public static readonly SettingGroup Streaming = new();

    public static readonly Setting<long?> Memory = Streaming.Value<long?>("--memory", "SIZE",
        "Cap the process's memory, as 512M or 4G; a larger job is streamed.", (option, text) => Values.Size(option, text))
        .StandsFor(nameof(Resources.MemoryLimit)).ByDefault("what is available");

    public static readonly Setting<string> Scratch = Streaming.Text("--scratch", "FOLDER", "Where a streamed job keeps its working files.")
        .StandsFor(nameof(Resources.ScratchFolder)).ByDefault("the output's folder");

    /// <summary>For the commands that print their result.</summary>
    public static readonly SettingGroup Printing = new();

    public static readonly Setting AsJson = Printing.Flag("--json", "Print JSON.");

    public static readonly SettingGroup Speaking = new();

    public static readonly Setting Quiet = Speaking.Flag("--quiet", "Print no progress and no notes. Warnings and errors still appear.");

    /// <summary>What a command that filters IN into OUT takes after <see cref="Reading"/>.</summary>
    public static readonly SettingGroup[] FilterRun = [Writing, Masking, Filtering, Reporting, Threading, Streaming, Speaking];
}

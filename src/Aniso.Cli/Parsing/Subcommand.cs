using System.CommandLine;
using Aniso.Cli.Running;

namespace Aniso.Cli.Parsing;

/// <summary>A command of aniso. Every value is taken as text and read by <see cref="Values"/>, for messages that give the remedy.</summary>
internal abstract class Subcommand(string name, string description) : Command(name, description)
{
    public abstract void Execute(Call call);

    protected void File(string name, string description) => Add(new Argument<string>(name) { Description = description });

    protected void Value(string name, string placeholder, string description) =>
        Add(new Option<string>(name) { HelpName = placeholder, Description = description });

    protected void Flag(string name, string description) =>
        Add(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    /// <summary>IN, and the options that say how to read it.</summary>
    protected void Input()
    {
        File("IN", "The image: a file, or a folder of DICOM files, numbered slices or Zarr chunks.");
        Value("--spacing", "X,Y[,Z]",
            "The pixel size to use in place of the file's. A filter's output keeps the file's own, if it has one.");
        Value("--axes", "tzyxc",
            "What the stored axes are, slowest first, for arrays that do not say: zyx, yxc, tzyx. czyx reads a 4D NIfTI as channels.");
        Value("--series", "N|UID", "Which series to read from a DICOM folder, OME-TIFF, Zarr group or VTK file that holds several.");
        Flag("--quiet", "Print no progress and no notes. Warnings and errors still appear.");
    }

    /// <summary>OUT, and the options that say how to write it.</summary>
    protected void Output()
    {
        File("OUT", "The result. Its ending chooses the format: .nii.gz .nrrd .mha .mrc .tif .png .jpg .vtk .npy .zarr.");
        Value("--type", "TYPE", $"The output's sample type: {string.Join(", ", Values.SampleTypes)}. Values are never rescaled.");
        Flag("--force", "Allow writing over any file of an input, a read-only file, or a store or folder that holds more than one " +
            "image. An ordinary older output is replaced without it.");
        Limits();
    }

    protected void Threads() =>
        Value("--threads", "N", "The most threads. The result is the same for any number. Default: one for each core.");

    protected void Limits()
    {
        Threads();
        Value("--memory", "SIZE", "Cap the process's memory, as 512M or 4G; a larger job is streamed. Default: what is available.");
        Value("--scratch", "FOLDER", "Where a streamed job keeps its working files. Default: the output's folder.");
    }

    protected void Mask()
    {
        Value("--mask", "FILE",
            "An image that is 0 where there is no data. Those pixels, like NaN ones, keep their value and affect nothing.");
        Value("--nodata", "VALUE", "Leave out the pixels that have this value, such as padding or the 0 around a skull-stripped brain.");
    }

    /// <summary>The options of every command that runs a filter.</summary>
    protected void Filtering()
    {
        Mask();
        Flag("--slices", "Treat each slice of a volume as a 2D image.");
        Flag("--mpi", "Share the job among the processes that mpirun or srun started.");
        Value("--report", "FILE.json", "Write the parameters, steps and timings as JSON.");
    }

    protected void Frames() =>
        Value("--frames", "T1,T2,...", "Also write the image at these times, as OUT with _t and the time before its ending.");
}

namespace Aniso.Cli.Tests;

/// <summary>Real Open MPI, on this machine's loopback and shared memory.</summary>
public sealed class MpiTests : CommandTest
{
    public MpiTests() => PutInputs(Phantom.Scene(40, 30, 13));

    [Theory]
    [InlineData(1, "perona-malik in.nrrd {0}")]
    [InlineData(2, "linear in.nrrd tensors.nrrd {0}")]
    [InlineData(3, "perona-malik in.nrrd {0} --kappa canny")]
    [InlineData(3, "denoise in.nrrd {0} --quiet")]
    [InlineData(5, "filter in.nrrd {0} --method cced --time 2")]
    public void RanksGiveTheResultOfOneProcess(int ranks, string line)
    {
        Outcome alone = Run(string.Format(line, "alone.mrc")).Succeeded();
        Outcome shared = Child.Run([.. Mpirun(ranks), .. Child.Aniso, .. Split(string.Format(line, "out.mrc --mpi --report report.json"))]);
        Assert.Equal(alone.Error, shared.Succeeded().Error);
        Compare.Identical(Get("alone.mrc"), Get("out.mrc"));
        Assert.Equal(ranks, GetJson("report.json").GetProperty("processes").GetInt32());
        Assert.Equal(["alone.mrc", "in.nrrd", "out.mrc", "report.json", "tensors.nrrd"], Folder.Entries);
    }

    [Fact]
    public void AnErrorInOneRankEndsTheJob()
    {
        Image tensors = Get("tensors.nrrd");
        tensors[3, 4, 12, 0] = -1;
        Put("tensors.nrrd", tensors);
        Outcome outcome =
            WithoutTrace(() => Child.Run([.. Mpirun(2), .. Child.Aniso, .. Split("linear in.nrrd tensors.nrrd out.nrrd --mpi")]));
        Assert.Equal(1, outcome.Status);
        Assert.Contains("x = 3, y = 4, z = 12", outcome.Error);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void AKilledRankEndsTheJobWithNoPartialOutput(int rank)
    {
        using var ids = new TempFolder();
        string[] noteId = ["/bin/sh", "-c", "echo $$ > \"$0/$OMPI_COMM_WORLD_RANK\"; exec \"$@\"", ids.Path];
        Outcome outcome = WithoutTrace(() =>
        {
            using var job =
                new Child([.. Mpirun(2), .. noteId, .. Child.Aniso, .. Split("filter in.nrrd out.nrrd --mpi --time 5e5 --frames 0.1")]);
            job.WaitUntil(HasUnfinishedFile);
            Child.Signal(int.Parse(File.ReadAllText(ids[$"{rank}"])), Child.Kill);
            Outcome ended = job.Finish();

            // The writing process cannot remove its hidden, unfinished file when it is the one that is killed.
            if (rank == 0)
                Array.ForEach(Directory.GetFiles(Folder.Path, ".aniso-*.part"), File.Delete);
            return ended;
        });
        Assert.NotEqual(0, outcome.Status);
    }

    [Fact]
    public void WithoutTheLibraryOnlyMpiIsRefused()
    {
        (string, string) absent = ("ANISO_MPI_LIBRARY", Folder["absent.so"]);
        string[] command = [.. Child.Aniso, .. Split("perona-malik in.nrrd out.nrrd")];
        WithoutTrace(() => Child.Run([.. command, "--mpi"], absent)).Failed(1, "openmpi-bin");
        Child.Run(command, absent).Succeeded();
    }

    private static string[] Mpirun(int ranks) =>
    [
        Child.Require("mpirun"), "-n", $"{ranks}",
        .. "--oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo --allow-run-as-root".Split(' '),
    ];
}

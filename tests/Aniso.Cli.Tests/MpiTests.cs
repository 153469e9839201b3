namespace Aniso.Cli.Tests;

/// <summary>Real Open MPI and MPICH, on this machine's loopback and shared memory.</summary>
public sealed class MpiTests : CommandTest
{
    private const string OpenMpi = "openmpi", Mpich = "mpich";

    public MpiTests() => PutInputs(Phantom.Scene(40, 30, 13));

    [Theory]
    [InlineData(OpenMpi, 1, "perona-malik in.nrrd {0}", "nrrd")]
    [InlineData(OpenMpi, 2, "linear in.nrrd tensors.nrrd {0}", "nii.gz")]
    [InlineData(OpenMpi, 3, "perona-malik in.nrrd {0} --kappa canny", "mrc")]
    [InlineData(OpenMpi, 5, "filter in.nrrd {0} --method cced --time 2", "zarr")]
    [InlineData(Mpich, 2, "filter in.nrrd {0} --time 2", "tif")]
    [InlineData(Mpich, 3, "denoise in.nrrd {0} --quiet", "mrc")]
    public void RanksGiveTheResultOfOneProcess(string mpi, int ranks, string line, string ending)
    {
        Outcome alone = Run(string.Format(line, $"alone.{ending}")).Succeeded();
        Outcome shared = Child.Run(Launch(mpi, ranks, string.Format(line, $"out.{ending} --mpi --report report.json")));
        Assert.Equal(alone.Error, shared.Succeeded().Error);
        Compare.Identical(Get($"alone.{ending}"), Get($"out.{ending}"));
        Assert.Equal(ranks, GetJson("report.json").GetProperty("processes").GetInt32());
        Assert.Equal(Math.Max(1, Environment.ProcessorCount / ranks), GetJson("report.json").GetProperty("threads").GetInt32());
        Assert.Equal([$"alone.{ending}", "in.nrrd", $"out.{ending}", "report.json", "tensors.nrrd"], Folder.Entries);
    }

    [Theory]
    [InlineData("denoise")]
    [InlineData("filter")]
    public void RanksGiveTheResidualAndThePictureOfOneProcess(string command)
    {
        Outcome alone = Run($"{command} in.nrrd alone.nrrd --residual alone.mrc --picture alone.png").Succeeded();
        string[] shared = Launch(OpenMpi, 2, $"{command} in.nrrd out.nrrd --residual out.mrc --picture out.png --mpi");
        Assert.EndsWith(alone.Error.Split('\n')[^2] + "\n", Child.Run(shared).Succeeded().Error);
        foreach (string ending in (string[])["nrrd", "mrc", "png"])
            Compare.Identical(Get($"alone.{ending}"), Get($"out.{ending}"));
    }

    [Fact]
    public void RanksThatWriteTheirOwnRowsSayWhatAllOfThemRemoved()
    {
        Outcome alone = Run("denoise in.nrrd alone.mrc --report alone.json").Succeeded();
        Outcome shared = Child.Run(Launch(OpenMpi, 3, "denoise in.nrrd out.mrc --report out.json --mpi")).Succeeded();
        Assert.StartsWith("Removed ", alone.Error.Split('\n')[^2]);
        Assert.EndsWith(alone.Error.Split('\n')[^2] + "\n", shared.Error);
    }

    [Fact]
    public void ABatchIsRefused()
    {
        Outcome outcome = WithoutTrace(() => Child.Run(Launch(OpenMpi, 2, "filter in.nrrd --into out.d --mpi")));
        Assert.Equal(2, outcome.Status);
        Assert.Contains("does not go with --into", outcome.Error);
    }

    /// <summary>Open MPI 5 starts each rank with a pseudo-terminal for its output, as script does here.</summary>
    [Fact]
    public void ARanksLogHasNoTerminalCodes()
    {
        string[] rank = [.. Child.Aniso, .. Split("perona-malik in.nrrd out.nrrd --mpi")];
        string line = string.Join(' ', rank.Select(word => $"'{word}'")) + $" 2>'{Folder["log"]}'";
        Outcome outcome = Child.Run([.. Launcher(OpenMpi, 1), Child.Require("script"), "-qec", line, "/dev/null"], ("TERM", "xterm"));
        Assert.StartsWith("kappa", outcome.Succeeded().Output.Trim('\0') + File.ReadAllText(Folder["log"]));
    }

    /// <summary>With this option MPICH's launcher does not tell the number of ranks.</summary>
    [Fact]
    public void ALauncherThatOnlyGivesAPortIsKnownToo()
    {
        Child.Run([.. Launcher(Mpich, 2), "-pmi-port", .. Child.Aniso, .. Split("perona-malik in.nrrd out.nrrd --mpi --report r.json")])
            .Succeeded();
        Assert.Equal(2, GetJson("r.json").GetProperty("processes").GetInt32());
    }

    [Theory]
    [InlineData(OpenMpi)]
    [InlineData(Mpich)]
    public void AnErrorInOneRankEndsTheJob(string mpi)
    {
        Image tensors = Get("tensors.nrrd");
        tensors[3, 4, 12, 0] = -1;
        Put("tensors.nrrd", tensors);
        Outcome outcome = WithoutTrace(() => Child.Run(Launch(mpi, 2, "linear in.nrrd tensors.nrrd out.nrrd --mpi")));
        Assert.NotEqual(0, outcome.Status);
        Assert.Contains("x = 3, y = 4, z = 12", outcome.Error);
    }

    [Theory]
    [InlineData(OpenMpi, 1, "out.nrrd")]
    [InlineData(OpenMpi, 0, "out.zarr")]
    [InlineData(Mpich, 1, "out.nrrd")]
    public void AKilledRankEndsTheJobWithNoOutput(string mpi, int rank, string output)
    {
        using var ids = new TempFolder();
        Outcome outcome = WithoutTrace(() =>
        {
            string script = $"echo $$ > '{ids.Path}'/$RANK; exec \"$@\"";
            using var job = new Child(Launch(mpi, 2, $"filter in.nrrd {output} --mpi --time 5e5 --frames 0.1,20", script));

            // Once the second frame is begun, every rank has its part in the first.
            job.WaitUntil(() => Folder.Entries.Count(name => name.EndsWith(".part")) == 2);
            Child.Signal(int.Parse(File.ReadAllText(ids[$"{rank}"])), Child.Kill);
            Outcome ended = job.Finish();

            // MPICH kills the other ranks without warning, and Open MPI's warning may come too late on a busy machine.
            foreach (string hidden in Directory.GetFileSystemEntries(Folder.Path, ".aniso-*.part"))
                (Directory.Exists(hidden) ? name => Directory.Delete(name, true) : (Action<string>)File.Delete)(hidden);
            return ended;
        });
        Assert.NotEqual(0, outcome.Status);
    }

    [Fact]
    public void ALibraryThatSeesFewerRanksThanWereStartedIsRefused()
    {
        string[] command = Launch(OpenMpi, 2, "perona-malik in.nrrd out.nrrd --mpi", "ANISO_MPI_LIBRARY=libmpich.so.12 exec \"$@\"");
        Child.Require("mpiexec.mpich");
        Outcome outcome = WithoutTrace(() => Child.Run(command));
        Assert.Equal(1, outcome.Status);
        Assert.Contains("2 processes were started, but the MPI library libmpich.so.12 sees 1", outcome.Error);
    }

    [Theory]
    [InlineData(OpenMpi)]
    [InlineData(Mpich)]
    public void RanksWithoutMpiAreRefusedOneOutput(string mpi)
    {
        Outcome outcome = WithoutTrace(() => Child.Run(Launch(mpi, 3, "perona-malik in.nrrd out.nrrd")));
        Assert.Equal(2, outcome.Status);
        Assert.Contains("3 processes were started, and several would write", outcome.Error);
        Assert.Contains("--mpi", outcome.Error);
    }

    [Fact]
    public void RanksShareAFolderOfResultsOnlyWithFilesOfTheirOwn()
    {
        string into = $"--into '{Folder.Path}/new/results'";
        Outcome same = WithoutTrace(() => Child.Run(Launch(Mpich, 2, "perona-malik in.nrrd", $"exec \"$@\" {into}")));
        Assert.Contains("give each its own files", same.Error);
        Put("in0.nrrd", Put("in1.nrrd", Get("in.nrrd")));
        Child.Run(Launch(Mpich, 2, "perona-malik", $"exec \"$@\" '{Folder.Path}'/in$RANK.nrrd {into}")).Succeeded();
        Compare.Identical(Get("new/results/in0.nrrd"), Get("new/results/in1.nrrd"));
    }

    [Fact]
    public void RanksWithoutMpiMayEachWriteTheirOwnOutput()
    {
        Child.Run(Launch(Mpich, 2, "perona-malik in.nrrd", $"exec \"$@\" '{Folder.Path}'/out$RANK.nrrd")).Succeeded();
        Assert.Equal(["in.nrrd", "out0.nrrd", "out1.nrrd", "tensors.nrrd"], Folder.Entries);
    }

    [Fact]
    public void WithoutTheLibraryOnlyMpiIsRefused()
    {
        (string, string) absent = ("ANISO_MPI_LIBRARY", Folder["absent.so"]);
        string[] command = [.. Child.Aniso, .. Split("perona-malik in.nrrd out.nrrd")];
        WithoutTrace(() => Child.Run([.. command, "--mpi"], absent)).Failed(1, "openmpi-bin", "absent.so");
        Child.Run(command, absent).Succeeded();
    }

    /// <summary>MPI starts once in a process, so the test has a launcher run it again.</summary>
    [Fact]
    public void JoiningAfterLeavingThrows()
    {
        if (Environment.GetEnvironmentVariable("ANISO_TEST_RANK") is null)
        {
            string[] self = [Child.Dotnet, typeof(MpiTests).Assembly.Location, "-method", $"*.{nameof(JoiningAfterLeavingThrows)}"];
            foreach (string mpi in (string[])[OpenMpi, Mpich])
            {
                Outcome outcome = Child.Run([.. Launcher(mpi, 1), .. self], ("ANISO_TEST_RANK", "1"));
                Assert.Contains("Total: 1, Errors: 0, Failed: 0", outcome.Succeeded().Output);
            }

            return;
        }

        MpiGroup group = MpiGroup.Join();
        Assert.Equal([[4.0, 2]], group.Gather([4, 2]));
        group.Dispose();
        Assert.Throws<InvalidOperationException>(MpiGroup.Join);
        Assert.Throws<ObjectDisposedException>(() => group.Gather([1]));
        Assert.Throws<ObjectDisposedException>(() => group.Abort(1));
        group.Dispose();
    }

    private static string[] Launcher(string mpi, int ranks) =>
    [
        Child.Require("env"), "UCX_TLS=self,sm", Child.Require($"mpiexec.{mpi}"), "-n", $"{ranks}",
        .. (mpi == Mpich ? "-launcher fork -hosts 127.0.0.1 -iface lo"
            : "--oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo --allow-run-as-root").Split(' '),
    ];

    /// <summary>Each rank runs a shell script, which has its number in RANK and aniso's command line in its arguments.</summary>
    private string[] Launch(string mpi, int ranks, string line, string script = "exec \"$@\"") =>
        [.. Launcher(mpi, ranks), "/bin/sh", "-c", $"RANK=$OMPI_COMM_WORLD_RANK$PMI_RANK; {script}", "sh", .. Child.Aniso, .. Split(line)];
}

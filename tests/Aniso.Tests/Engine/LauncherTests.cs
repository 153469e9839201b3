namespace Aniso.Tests;

/// <summary>What is read from a launcher's variables, and how a node's cores are shared out.</summary>
public class LauncherTests
{
    [Theory]
    [InlineData("", 1, "libmpi.so.40", true)]
    [InlineData("OMPI_COMM_WORLD_SIZE=3 PMIX_RANK=0", 3, "libmpi.so.40", false)]
    [InlineData("PMI_SIZE=3 PMI_RANK=0 MPI_LOCALNRANKS=3", 3, "libmpi.so.12", false)]
    [InlineData("MV2_COMM_WORLD_SIZE=6", 6, "libmpi.so.12", false)]
    [InlineData("PMI_SIZE=6 PALS_RANKID=2", 6, "libmpi.so.12", true)]
    [InlineData("SLURM_NTASKS=8 SLURM_PROCID=0", 1, "libmpi.so.40", true)]
    [InlineData("SLURM_STEP_NUM_TASKS=8", 8, "libmpi.so.40", true)]
    [InlineData("SLURM_STEP_NUM_TASKS=8 PMIX_RANK=1", 8, "libmpi.so.40", true)]
    [InlineData("SLURM_STEP_NUM_TASKS=8 PMI_SIZE=8 PMI_RANK=1", 8, "libmpi.so.12", true)]
    [InlineData("SLURM_STEP_NUM_TASKS=8 SLURM_PTY_PORT=4000 terminal", 1, "libmpi.so.40", true)]
    [InlineData("SLURM_STEP_NUM_TASKS=8 SLURM_PTY_PORT=4000 SLURM_PROCID=0", 8, "libmpi.so.40", true)]
    [InlineData("PMI_ID=0 MPI_LOCALNRANKS=3", 3, "libmpi.so.12", false)]
    [InlineData("PMI_ID=5 MPI_LOCALNRANKS=1", 6, "libmpi.so.12", false)]
    [InlineData("PALS_RANKID=0 PALS_LOCAL_SIZE=4 PMIX_RANK=0", 4, "libmpi.so.12", true)]
    [InlineData("ALPS_APP_PE=2", 3, "libmpi.so.12", true)]
    [InlineData("PMIX_RANK=1", 2, "libmpi.so.40", true)]
    [InlineData("SLURM_STEP_NUM_TASKS=8 PMI_SIZE=8 PMI_RANK=1 OMPI_COMM_WORLD_SIZE=2", 2, "libmpi.so.40", false)]
    [InlineData("SLURM_STEP_NUM_TASKS=2 PMIX_RANK=1 PMI_SIZE=16 MPI_LOCALNRANKS=8", 16, "libmpi.so.12", false)]
    [InlineData("OMPI_COMM_WORLD_SIZE=x PMI_SIZE=-1", 1, "libmpi.so.40", true)]
    public void TheLauncherDecidesTheLibrary(string variables, int processes, string first, bool both)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The libraries have other names elsewhere.");
        Launcher launcher = Launcher.Find(Parse(variables), () => variables.Contains("terminal"));
        string[] names = [.. MpiSearch.List(launcher, [], null)];
        Assert.Equal((processes, first), (launcher.Processes, names[0]));
        Assert.Equal(both, names.Contains("libmpi.so.40") && names.Contains("libmpi.so.12"));
    }

    [Fact]
    public void AModuleComesBeforeTheLaunchersInstallationAndThatBeforeTheSystem()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The libraries have other names elsewhere.");
        using var folder = new TempFolder();
        string module = folder["libmpi.so.12"], beside = Path.Join(Directory.CreateDirectory(folder["lib"]).FullName, "libmpi.so.40");
        File.WriteAllText(module, "");
        File.WriteAllText(beside, "");
        Assert.Equal([module, beside, "libmpi.so.40"], MpiSearch.List(new(2, MpiFamily.OpenMpi, true), [folder.Path], folder.Path).Take(3));
        Assert.Equal([beside, "libmpi.so.40"], MpiSearch.List(new(2, MpiFamily.OpenMpi, false), [folder.Path], folder.Path));
    }

    [Fact]
    public void MvapichsOwnLibraryComesBeforeTheSystemsMpich()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The libraries have other names elsewhere.");
        using var folder = new TempFolder();
        string own = Path.Join(Directory.CreateDirectory(folder["lib"]).FullName, "libmpi.so.0");
        File.WriteAllText(own, "");
        Assert.Equal(own, MpiSearch.List(new(2, MpiFamily.Mpich, false), [], folder.Path).First());
    }

    [Theory]
    [InlineData("0-31", 32, 32)]
    [InlineData("0-11 0-11 0-11", 12, 4)]
    [InlineData("0-7 8-15 16-23 24-31", 8, 8)]
    [InlineData("0-15 0-15 16-31 16-31", 16, 8)]
    [InlineData("\t64-67,128-131 0-3", 8, 8)]
    [InlineData("0-1 0-1 0-1", 2, 1)]
    [InlineData("0-63 0-63", 8, 4)]
    public void ACoreIsSharedByThoseWhoMayRunOnIt(string bindings, int usable, int threads)
    {
        int[][] allowed = Array.ConvertAll(bindings.Split(' '), CoreShare.Parse);
        double[] users = [.. Enumerable.Range(0, 132).Select(core => (double)allowed.Count(cores => cores.Contains(core)))];
        Assert.Equal(threads, CoreShare.CountThreads(allowed[0], users, usable));
    }

    [Theory]
    [InlineData("", null, null)]
    [InlineData("SLURM_CPUS_ON_NODE=8 SLURM_MEM_PER_NODE=0", 2, null)]
    [InlineData("SLURM_CPUS_ON_NODE=2 SLURM_MEM_PER_NODE=5000", 1, 5000L << 20)]
    [InlineData("SLURM_CPUS_ON_NODE=32 SLURM_CPUS_PER_TASK=1 SLURM_MEM_PER_CPU=4000", 8, 128000L << 20)]
    [InlineData("SLURM_CPUS_ON_NODE=6 SLURM_CPUS_PER_TASK=6", 6, null)]
    public void FourRanksShareWhatSlurmGranted(string variables, int? cores, long? bytes)
    {
        var grant = new SlurmGrant(Parse(variables));
        Assert.Equal((cores, bytes), (grant.GetCores(4), grant.Bytes));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("3-1")]
    [InlineData("all")]
    public void AnUnknownBindingIsNoBinding(string list) => Assert.Null(CoreShare.Parse(list));

    [Fact]
    public void EveryProcessGetsTheNumbersOfAll()
    {
        double[][] numbers = [[1, double.NegativeInfinity], [], [double.NaN, 2, 3]];
        Assert.All(ThreadGroup.Run(3, (group, token) => group.Gather(numbers[group.Rank], token)), all => Assert.Equal(numbers, all));
    }

    private static Func<string, string> Parse(string variables) =>
        variables.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[^1]).GetValueOrDefault;
}

namespace Aniso.Tests.Engine;

/// <summary>However a call ends, it gives back its native memory and working files. Other tests would disturb the count.</summary>
[Collection(nameof(ReleaseTests))]
[CollectionDefinition(nameof(ReleaseTests), DisableParallelization = true)]
public sealed class ReleaseTests : IDisposable
{
    private readonly TempFolder scratch = new();

    public static TheoryData<string, int> All => Runs.In2DAnd3D(50, "ceed", "linear", "perona-malik", "scharr", "structure", "denoise");

    /// <summary>Working files have no name, so only the process's open handles show them.</summary>
    private int OpenWorkingFiles => !OperatingSystem.IsLinux() ? scratch.Entries.Length : Directory.GetFiles("/proc/self/fd")
        .Count(handle => File.Exists(handle) && new FileInfo(handle).LinkTarget?.StartsWith(scratch.Path) == true);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(All))]
    public void ARunThatIsCancelledOrFailsHalfWayLeavesNothing(string name, int depth)
    {
        Image image = depth == 1 ? Phantom.Scene(70, 300) : Phantom.Scene(35, 22, depth);
        RunOptions Limit(long bytes) => Runs.Options(name).Using(new Resources { MemoryLimit = bytes, ScratchFolder = scratch.Path });
        long least = Assert.Throws<MemoryLimitException>(() => Limit(1).Apply(image)).RequiredBytes;
        foreach (bool fails in (bool[])[false, true])
        {
            using var stop = new CancellationTokenSource();
            (int before, int during) = (NativeBuffer.Live, 0);
            var watcher = new Watcher(_ =>
            {
                if ((during = NativeBuffer.Live) == before)
                    return;
                stop.Cancel();
                if (fails)
                    throw new OperationCanceledException("The caller's own code failed.");
            });
            Assert.ThrowsAny<OperationCanceledException>(() => Limit(least).Using(Limit(least).Resources with { Threads = 1 })
                .Apply(image, null, watcher, stop.Token));
            Assert.InRange(during, before + 1, int.MaxValue);
            Assert.Equal((before, 0), (NativeBuffer.Live, OpenWorkingFiles));
        }
    }

    [Fact]
    public void AStoreThatCannotBeSetUpLeavesNothing()
    {
        int before = NativeBuffer.Live;
        var grid = new Grid(3, 20, 20, 20, 1, new Xyz(1, 1, 1));
        using (var job = new Job(new Resources { ScratchFolder = scratch["absent"] }, null, null, null, default))
            Assert.Throws<AnisoException>(() => new ScratchPlaneStore(job, grid, grid, 100_000));
        Assert.Equal(before, NativeBuffer.Live);
    }

    [Theory]
    [InlineData("0::/job/step", "job", "memory.max", "memory.current", "")]
    [InlineData("0::/hidden/by/the/container", "", "memory.max", "memory.current", "")]
    [InlineData("4:memory:/job/step", "memory/job", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")]
    public void AContainerLeavesItsLimitLessItsUse(string membership, string group, string limit, string use, string prefix)
    {
        string folder = Directory.CreateDirectory(Path.Join(scratch.Path, group, "step")).Parent.FullName;
        File.WriteAllText(scratch["cgroup"], $"5:devices:/\n{membership}\n");
        File.WriteAllText(Path.Join(folder, "step", limit), prefix == "" ? "max\n" : "9223372036854771712\n");
        Assert.Equal(long.MaxValue, AvailableMemory.InControlGroups(scratch["cgroup"], scratch.Path));

        File.WriteAllText(Path.Join(folder, limit), "1000\n");
        File.WriteAllText(Path.Join(folder, use), "700\n");
        File.WriteAllText(Path.Join(folder, "memory.stat"), $"anon 400\n{prefix}inactive_file 200\n{prefix}active_file 100\n");
        Assert.Equal(600, AvailableMemory.InControlGroups(scratch["cgroup"], scratch.Path));
    }
}

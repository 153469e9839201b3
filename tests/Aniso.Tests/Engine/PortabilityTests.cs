namespace Aniso.Tests;

/// <summary>What takes over where a system or a disk lacks something that Linux has.</summary>
public sealed class PortabilityTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void WithoutProcTheMemoryInUseStillCounts()
    {
        long available = AvailableMemory.Measure(proc: folder.Path);
        GCMemoryInfo info = GC.GetGCMemoryInfo();
        Assert.InRange(available, 1, (long)(0.85 * info.HighMemoryLoadThresholdBytes) - (32 << 20) - Environment.WorkingSet / 4);
    }

    [Fact]
    public void EachProcessOfANodeHoldsBackRoomForItsRuntime()
    {
        File.WriteAllText(folder["meminfo"], $"MemAvailable: {400 << 10} kB");
        Directory.CreateDirectory(folder["self"]);
        File.WriteAllText(folder["self/status"], "VmRSS: 1 kB");
        Assert.Equal((85 - 32) << 20, AvailableMemory.Measure(4, folder.Path), tolerance: 1.0);
    }

    [Fact]
    public void WhereAnOpenFileCannotBeDeletedAWorkingFileGoesWhenItIsClosed()
    {
        using (FileStream file = Disk.CreateWorkingFile(folder.Path, _ => throw new IOException("Text file busy")))
        {
            file.Write([1, 2, 3]);
            file.Position = 1;
            Assert.Equal(2, file.ReadByte());
            Assert.Single(folder.Entries);
        }

        Assert.Empty(folder.Entries);
    }
}

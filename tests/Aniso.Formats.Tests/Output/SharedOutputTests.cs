using Aniso.Engine;
using Aniso.Formats.Output;

namespace Aniso.Formats.Tests;

public class SharedOutputTests
{
    [Theory]
    [InlineData("lustre", true)]
    [InlineData("gpfs", true)]
    [InlineData("ext4", true)]
    [InlineData("nfs4", false)]
    [InlineData("cifs", false)]
    [InlineData("fuse.sshfs", false)]
    public void OneFileHasSeveralWritersOnlyWhereTheyCannotOverwriteEachOther(string fileSystem, bool coherent) =>
        Assert.Equal(coherent, SharedOutput.IsCoherent(fileSystem));

    [Fact]
    public void AFolderTellsItsFileSystemThoughItIsNoMountPoint()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test needs Linux.");
        Assert.Equal("proc", Disk.GetFileSystem("/proc/self"));
    }
}

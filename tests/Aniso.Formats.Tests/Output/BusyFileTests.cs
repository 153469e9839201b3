using Aniso.Formats.Output;

namespace Aniso.Formats.Tests.Output;

/// <summary>The error with which Windows refuses to rename a file that is open.</summary>
public class BusyFileTests
{
    private static IOException Busy => new("The process cannot access the file '.aniso-1.part'.", unchecked((int)0x80070020));

    [Fact]
    public void ARenameWaitsForAScanner()
    {
        (int tries, int slept) = (0, 0);
        BusyFiles.Retry(() => _ = ++tries < 4 ? throw Busy : 0, pause => slept += pause);
        Assert.Equal((4, 70), (tries, slept));
    }

    [Fact]
    public void AFileThatStaysOpenIsNamed()
    {
        int slept = 0;
        var error = Assert.Throws<IOException>(
            () => WriteError.Guard("a.nii", () => BusyFiles.Retry(() => throw Busy, pause => slept += pause)));
        Assert.StartsWith("a.nii: Cannot be written: another program has it open.", error.Message);
        Assert.Equal(2550, slept);
    }

    [Fact]
    public void OtherErrorsAreNotWaitedFor() =>
        Assert.Throws<IOException>(() => BusyFiles.Retry(() => throw new IOException("No space", 28), _ => Assert.Fail("It waited.")));
}

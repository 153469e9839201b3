using System.Runtime.Intrinsics;

namespace Aniso.Cli.Tests;

public sealed class VectorWidthTests
{
    /// <summary>The runtime fixes the instruction set as it starts. One new process runs all cases, so the kernels compile once.</summary>
    [Theory]
    [InlineData(256, "DOTNET_EnableAVX512")]
    [InlineData(128, "DOTNET_EnableAVX2")]
    public void EveryCaseHoldsOnNarrowerVectors(int bits, string instructions)
    {
        Assert.SkipUnless(bits == 256 ? Vector512.IsHardwareAccelerated : Vector256.IsHardwareAccelerated,
            "This processor has no wider ones.");
        string[] command = [Child.Dotnet, typeof(CaseTests).Assembly.Location, "-class", typeof(CaseTests).FullName, "-noColor"];
        Outcome outcome = Child.Run(command, (instructions, "0"), (CaseTests.BitsVariable, $"{bits}")).Succeeded();
        Assert.Matches(@"Total: \d\d+, Errors: 0, Failed: 0", outcome.Output);
    }
}

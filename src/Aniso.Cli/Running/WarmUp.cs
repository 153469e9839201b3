namespace Aniso.Cli.Running;

/// <summary>
/// Compiling the kernels for this processor takes about a tenth of a second. Filtering a few pixels on a second core gets half of that
/// done while the first parses the command line and opens the files.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] args)
    {
        if (args is [var command and ("filter" or "denoise" or "perona-malik"), var input, _, ..] && Environment.ProcessorCount > 1)
            new Thread(() => Run(command, input)) { IsBackground = true }.Start();
    }

    /// <summary>Only guesses at the job; a wrong guess costs a little time and nothing else.</summary>
    private static void Run(string command, string input)
    {
        bool picture = input.EndsWith(".png", StringComparison.OrdinalIgnoreCase)
            || input.EndsWith(".jpg", StringComparison.OrdinalIgnoreCase);
        var image = new Image(new ImageInfo(3, 3, picture ? 1 : 3));
        image[1, 1] = 1;
        var resources = new Resources { Threads = 1 };
        if (command == "perona-malik")
        {
            PeronaMalik.Apply(image, new PeronaMalikOptions { Iterations = 1, ItkConductance = 1, Resources = resources });
            return;
        }

        // The real run compiles the structure tensor's kernels first, so this compiles the ones that it needs last: the steps.
        var identity = new Image(image.Info with { Channels = picture ? 3 : 6 });
        for (int i = 0; i < identity.Samples.Length; i++)
            identity.Samples.Span[i] = (picture ? i % 3 is 0 or 2 : i % 6 is 0 or 3 or 5) ? 1 : 0;
        LinearDiffusion.Apply(image, identity, new LinearOptions { Time = 0.01, Resources = resources });
    }
}

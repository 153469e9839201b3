using System.Diagnostics;
using System.Text;

namespace Aniso.Testing;

/// <summary>Runs independent readers and writers. One that is not installed skips the test, or fails it where CI is set.</summary>
public static class Python
{
    /// <summary>Runs a script with Debian's Python, which finds the arguments in sys.argv[1:], and returns its standard output.</summary>
    public static string Run(string script, params string[] args) => RunProgram("/usr/bin/python3", ["-X", "utf8", "-c", script, .. args]);

    /// <summary>Runs a program, given by its full path, and returns its standard output.</summary>
    public static string RunProgram(string program, params string[] args)
    {
        if (!File.Exists(program))
            Missing($"{program} is not installed.");
        var start = new ProcessStartInfo(program, args)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        using Process process = Process.Start(start);
        Task<string> reading = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd(), errors = reading.GetAwaiter().GetResult();
        process.WaitForExit();
        if (process.ExitCode != 0 && errors.Contains("ModuleNotFoundError", StringComparison.Ordinal))
            Missing(errors.TrimEnd().Split('\n')[^1]);
        Assert.True(process.ExitCode == 0, $"{program} ended with status {process.ExitCode}:\n{errors}{output}");
        return output;
    }

    private static void Missing(string reason)
    {
        Assert.SkipWhen(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), reason);
        Assert.Fail(reason);
    }
}

using System.Diagnostics;

namespace Weighvane.Data.Tests.Formats;

/// <summary>The reference programs that make files and expected values.</summary>
internal static class Programs
{
    /// <summary>The program's output. The test is skipped where it is not installed.</summary>
    public static byte[] Run(string program, IEnumerable<string> arguments, string input)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        Assert.SkipUnless(
            folders.Any(folder => File.Exists(Path.Combine(folder, program))),
            $"{program} is not installed."
        );
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start)!;
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        using var output = new MemoryStream();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return output.ToArray();
    }
}

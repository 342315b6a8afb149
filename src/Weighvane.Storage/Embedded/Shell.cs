using System.Diagnostics;

namespace Weighvane.Storage.Embedded;

/// <summary>Runs programs with their arguments as a list, so that no shell reads them.</summary>
/// <param name="user">The account to run them as; null for our own.</param>
internal sealed class Shell(string? user)
{
    private const string KeptBytes = "8000000";

    /// <summary>The folders of <c>PATH</c>.</summary>
    public static string[] SearchPath =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(
            Path.PathSeparator,
            StringSplitOptions.RemoveEmptyEntries
        );

    public Process Start(string program, params IEnumerable<string> arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                UserName = user,
                WorkingDirectory = Path.GetPathRoot(Path.GetTempPath()),
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
                {
                    ["LC_ALL"] = "C",

                    // PostgreSQL takes and frees a chunk's room for every chunk. With this glibc keeps it, and needs no fresh pages.
                    ["MALLOC_TRIM_THRESHOLD_"] = KeptBytes,
                    ["MALLOC_MMAP_THRESHOLD_"] = KeptBytes,
                },
            }
        )!;

    public (bool Succeeded, string Output) Run(string program, params IEnumerable<string> arguments)
    {
        try
        {
            using var process = Start(program, arguments);
            process.StandardInput.Close();
            var errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode == 0, (process.ExitCode == 0 ? output : output + errors.Result).Trim());
        }
        catch (System.ComponentModel.Win32Exception error)
        {
            return (false, error.Message);
        }
    }
}

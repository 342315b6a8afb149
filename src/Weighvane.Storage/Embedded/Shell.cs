using System.Diagnostics;

namespace Weighvane.Storage.Embedded;

/// <summary>Runs programs with their arguments as a list, so that no shell reads them.</summary>
/// <param name="user">The account to run them as; null for our own.</param>
internal sealed class Shell(string? user)
{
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
                Environment = { ["LC_ALL"] = "C" },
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

using System.Diagnostics;

namespace Weighvane.Server.Tests.Support;

/// <summary>Other programs, and the checkout.</summary>
internal static class Tools
{
    public static string Root { get; } =
        Ancestors(AppContext.BaseDirectory).First(folder => File.Exists(Path.Combine(folder, "Api.sln")));

    public static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);

    /// <summary>The program's path; the test is skipped where it is not installed.</summary>
    public static string Need(string program)
    {
        Assert.SkipWhen(Find(program) is null, $"{program} is not installed.");
        return Find(program)!;
    }

    public static async Task<(int ExitCode, string Output)> RunAsync(
        string program,
        string[] arguments,
        string? folder = null,
        params (string Name, string Value)[] environment
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Root,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        using var process = Process.Start(start)!;
        string[] output = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(),
                process.StandardError.ReadToEndAsync()
            )
            .WaitAsync(Wait.Patience);
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(output));
    }

    private static IEnumerable<string> Ancestors(string? folder) =>
        folder is null ? [] : Ancestors(Path.GetDirectoryName(folder)).Prepend(folder);
}

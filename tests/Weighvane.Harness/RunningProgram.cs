using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace Weighvane.Harness;

/// <summary>The real program in a process of its own, which can be killed.</summary>
public sealed partial class RunningProgram : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();

    /// <param name="settings">Environment variables. Those of our own process that configure Weighvane are not passed on.</param>
    public RunningProgram(IEnumerable<string> arguments, IEnumerable<(string Name, string Value)> settings)
    {
        var start = new ProcessStartInfo("dotnet", [Assembly, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string name in start.Environment.Keys.Where(name => Inherited().IsMatch(name)).ToList())
        {
            start.Environment.Remove(name);
        }
        // Most of these programs end before it would pay.
        start.Environment["Weighvane__WarmUp"] = "false";
        foreach (var (name, value) in settings)
        {
            start.Environment[name] = value;
        }
        process = Process.Start(start)!;
        process.OutputDataReceived += Collect;
        process.ErrorDataReceived += Collect;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static string Assembly => Path.Combine(AppContext.BaseDirectory, "Weighvane.Server.dll");

    public string Output
    {
        get
        {
            lock (output)
            {
                return output.ToString();
            }
        }
    }

    public Uri Address => new(Serving().Match(Output).Groups[1].Value);

    public Process Process => process;

    public static Task<RunningProgram> ServeAsync(params IEnumerable<(string, string)> settings) =>
        new RunningProgram(["--urls", "http://127.0.0.1:0"], settings).ReadyAsync();

    public static Task<RunningProgram> WorkAsync(params IEnumerable<(string, string)> settings) =>
        new RunningProgram(["worker"], settings).ReadyAsync();

    public async Task<RunningProgram> ReadyAsync()
    {
        await Wait.UntilAsync(
            () => Task.FromResult(Output.Contains("Weighvane is ", StringComparison.Ordinal) || process.HasExited),
            "the program to start"
        );
        return process.HasExited
            ? throw new InvalidOperationException($"The program ended with {await ExitCodeAsync()}: {Output}")
            : this;
    }

    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Wait.Patience);
        return process.ExitCode;
    }

    /// <summary>SIGKILL.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit(Wait.Patience);
    }

    /// <summary>SIGTERM, as a service manager sends.</summary>
    public async Task<int> StopAsync()
    {
        using var signal = Process.Start("/bin/sh", ["-c", "kill -TERM \"$0\"", $"{process.Id}"]);
        return await ExitCodeAsync();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private void Collect(object sender, DataReceivedEventArgs line)
    {
        lock (output)
        {
            output.AppendLine(line.Data);
        }
    }

    [GeneratedRegex(@"Swagger UI: (\S+)swagger")]
    private static partial Regex Serving();

    [GeneratedRegex(
        "^(Weighvane__(?!PostgresBinaries)|WEIGHVANE_KEY|ConnectionStrings__|OTEL_)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Inherited();
}

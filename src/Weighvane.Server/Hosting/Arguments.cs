using Weighvane.Data;

namespace Weighvane.Server.Hosting;

/// <summary>A command line: words, then flags as <c>--name value</c> or <c>--name=value</c>. A flag that nothing takes is refused.</summary>
internal sealed class Arguments
{
    private readonly Dictionary<string, string?> flags = new(StringComparer.OrdinalIgnoreCase);

    public Arguments(string[] args)
    {
        Words = [.. args.TakeWhile(arg => !arg.StartsWith('-'))];
        for (int i = Words.Length; i < args.Length; i++)
        {
            string[] flag = args[i].StartsWith("--", StringComparison.Ordinal)
                ? args[i][2..].Split('=', 2)
                : throw Refuse.Malformed($"{Data.Words.Quote(args[i])} is not a flag.");
            flags[flag[0]] =
                flag.Length == 2 ? flag[1]
                : i + 1 < args.Length && !args[i + 1].StartsWith("--", StringComparison.Ordinal) ? args[++i]
                : null;
        }
    }

    public string[] Words { get; }

    public bool TakeSwitch(string name) =>
        flags.Remove(name, out string? value)
        && (value is null ? true : throw Refuse.Malformed($"--{name} takes no value."));

    public string? Take(string name) =>
        flags.Remove(name, out string? value) ? value ?? throw Refuse.Malformed($"--{name} needs a value.") : null;

    /// <summary>The settings: an appsettings.json beside the program, the environment, and then the flags that are left.</summary>
    public IConfiguration Configuration()
    {
        foreach (
            var (name, _) in flags.Where(flag =>
                flag.Value is null || !(flag.Key.Contains(':', StringComparison.Ordinal) || flag.Key == "urls")
            )
        )
        {
            throw Refuse.Malformed($"--{name} is not a flag of this command, or lacks its value.");
        }
        return new ConfigurationBuilder()
            .AddJsonFile(Path.Combine(AppContext.BaseDirectory, "appsettings.json"), optional: true)
            .AddEnvironmentVariables("ASPNETCORE_")
            .AddEnvironmentVariables()
            .AddInMemoryCollection(flags)
            .Build();
    }
}

using System.Text.RegularExpressions;

namespace Weighvane.Storage.Embedded;

/// <summary>Finds PostgreSQL's programs on this machine, or else fetches them: conda-forge's build if it can, and otherwise npm's copy.</summary>
/// <param name="chosen">A folder to use, <c>download</c> to pass over what is installed, or null.</param>
/// <param name="directory">The data directory, which holds what is fetched.</param>
internal sealed partial class PostgresBinaries(string? chosen, string directory, Shell shell)
{
    private const string Download = "download";
    private const int OldestMajor = 14;

    private static readonly (string Parent, string Pattern)[] Homes =
    [
        ("/usr/lib/postgresql", "*"),
        ("/usr", "pgsql-*"),
        ("/opt/homebrew/opt", "postgresql*"),
        ("/usr/local/opt", "postgresql*"),
        ("/Applications/Postgres.app/Contents/Versions", "*"),
    ];

    private readonly CondaPostgres conda = new(directory);
    private readonly NpmPostgres npm = new(directory);

    /// <summary>The folder of the server's programs.</summary>
    /// <param name="major">The version that made the data, which no other can open; null for new data.</param>
    public string FindServer(int? major)
    {
        int wanted = major ?? NpmPostgres.Major;
        IEnumerable<string> fetched = [.. conda.Fetched(wanted), npm.Folder];
        var folders = chosen switch
        {
            null => Installed().Concat(fetched),
            Download => fetched,
            _ => [chosen],
        };
        var servers = folders.Where(folder => File.Exists(Path.Combine(folder, "initdb")));
        if (
            Newest(servers, "postgres", version => major is null ? version >= OldestMajor : version == major) is
            { } found
        )
        {
            return found;
        }

        if (chosen is null or Download && Fetch(wanted) is { } folder)
        {
            return folder;
        }

        string needed = major is null ? $"{OldestMajor} or later" : $"{major}";
        throw new StartupException(
            $"PostgreSQL {needed} is needed for {directory}, and was not found. "
                + "Install it, or point Weighvane__PostgresBinaries at its bin folder."
        );
    }

    /// <summary>The folder of a client program that suits a server of this version; null if there is none, and none can be fetched.</summary>
    /// <param name="serverFolder">Where it is looked for first. npm's copy has no clients.</param>
    public string? FindClient(string program, int major, string serverFolder)
    {
        if (File.Exists(Path.Combine(serverFolder, program)))
        {
            return serverFolder;
        }

        var folders = Installed().Concat(conda.Fetched(major));
        return Newest(folders, program, version => version >= major) ?? conda.Fetch(major);
    }

    private static IEnumerable<string> Installed() =>
        Homes
            .Where(home => Directory.Exists(home.Parent))
            .SelectMany(home => Directory.GetDirectories(home.Parent, home.Pattern))
            .Select(home => Path.Combine(home, "bin"))
            .Concat(Shell.SearchPath);

    [GeneratedRegex(@"\(PostgreSQL\) ([0-9]+)")]
    private static partial Regex Major();

    private string? Fetch(int major) => conda.Fetch(major) ?? (major == NpmPostgres.Major ? npm.Fetch() : null);

    private string? Newest(IEnumerable<string> folders, string program, Func<int, bool> suits)
    {
        var candidates =
            from folder in folders
            let path = Path.Combine(folder, program)
            where File.Exists(path)
            let version = VersionOf(path)
            where suits(version)
            orderby version descending
            select folder;
        return candidates.FirstOrDefault();
    }

    private int VersionOf(string program)
    {
        var match = Major().Match(shell.Run(program, "--version").Output);
        return int.TryParse(match.Groups[1].ValueSpan, out int major) ? major : 0;
    }
}

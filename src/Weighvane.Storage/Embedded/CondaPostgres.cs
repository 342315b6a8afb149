namespace Weighvane.Storage.Embedded;

/// <summary>conda-forge's build of PostgreSQL, in an environment under the data directory.</summary>
internal sealed class CondaPostgres(string directory)
{
    private static readonly string[] Clients = ["micromamba", "mamba", "conda"];

    /// <summary>The folder of that version's programs, if it has been fetched whole.</summary>
    public IEnumerable<string> Fetched(int major) => File.Exists(MarkOf(major)) ? [BinOf(major)] : [];

    /// <returns>The folder of its programs; null where no client is installed, or it fails.</returns>
    public string? Fetch(int major)
    {
        var paths = Clients.SelectMany(client => Shell.SearchPath.Select(folder => Path.Combine(folder, client)));
        if (paths.FirstOrDefault(File.Exists) is not { } client)
        {
            return null;
        }

        // An environment names its own path, so it cannot be made elsewhere and moved in. A mark says that it is whole.
        string prefix = PrefixOf(major);
        Remove(prefix);
        Console.Error.WriteLine($"PostgreSQL {major} is fetched from conda-forge with {Path.GetFileName(client)}.");
        var shell = new Shell(null);
        string[] arguments = ["create", "--yes", "--quiet", "--prefix", prefix];
        var (succeeded, output) = shell.Run(
            client,
            [.. arguments, "--override-channels", "--channel", "conda-forge", $"postgresql={major}"]
        );
        if (!succeeded)
        {
            Console.Error.WriteLine($"{Path.GetFileName(client)} could not fetch it: {output}");
            Remove(prefix);
            return null;
        }

        shell.Run("chmod", "-R", "a+rX", prefix);
        File.WriteAllText(MarkOf(major), "");
        return BinOf(major);
    }

    private static void Remove(string prefix)
    {
        if (Directory.Exists(prefix))
        {
            Directory.Delete(prefix, recursive: true);
        }
    }

    private string PrefixOf(int major) => Path.Combine(directory, $"conda-postgresql-{major}");

    private string BinOf(int major) => Path.Combine(PrefixOf(major), "bin");

    private string MarkOf(int major) => Path.Combine(PrefixOf(major), "fetched");
}

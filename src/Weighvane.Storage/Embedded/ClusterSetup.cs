using System.Security.Cryptography;

namespace Weighvane.Storage.Embedded;

/// <summary>Makes the files and the password of an embedded PostgreSQL, unless they exist.</summary>
internal static class ClusterSetup
{
    /// <param name="account">Whom PostgreSQL runs as, if not as ourselves.</param>
    public static void Prepare(string directory, string cluster, string binaries, string? account)
    {
        string home = Path.Combine(directory, "postgres");
        string fresh = Path.Combine(home, "new");
        string secret = Path.Combine(home, "password");
        if (File.Exists(Path.Combine(cluster, "PG_VERSION")))
        {
            // A copy that root made belongs to root.
            if (account is not null && new Shell(null).Run("test", "-O", cluster).Succeeded)
            {
                new Shell(null).Run("chown", "-R", account, home);
            }
            return;
        }

        // The cluster is made beside its place and then moved in, so that a start that was killed halfway leaves none.
        Directory.CreateDirectory(home);
        if (Directory.Exists(fresh))
        {
            Directory.Delete(fresh, recursive: true);
        }
        string password = RandomNumberGenerator.GetHexString(48);
        WriteSecret(Path.Combine(directory, "password"), password);
        WriteSecret(secret, password);
        if (account is not null)
        {
            new Shell(null).Run("chown", "-R", account, home);
        }
        var (succeeded, output) = new Shell(account).Run(
            Path.Combine(binaries, "initdb"),
            "-D",
            fresh,
            "-U",
            "weighvane",
            "--pwfile",
            secret,
            "--auth=scram-sha-256",
            "--encoding=UTF8",
            "--no-locale",
            "--data-checksums",
            $"--wal-segsize={LogSize.FileMegabytes(directory)}"
        );
        File.Delete(secret);
        if (!succeeded)
        {
            throw new StartupException(
                $"PostgreSQL could not be set up in {directory}: {output}"
                    + (
                        account is null
                            ? ""
                            : $"{Environment.NewLine}As root it runs as '{account}', who must be able to enter that folder. Set Weighvane__DataDirectory to one outside the home folder."
                    )
            );
        }
        Directory.Move(fresh, cluster);
    }

    private static void WriteSecret(string path, string secret)
    {
        File.Delete(path);
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }
        using var file = new FileStream(path, options);
        file.Write(System.Text.Encoding.ASCII.GetBytes(secret));
        file.Flush(flushToDisk: true);
    }
}

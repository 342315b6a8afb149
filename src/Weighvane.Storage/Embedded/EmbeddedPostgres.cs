using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace Weighvane.Storage.Embedded;

/// <summary>A durable PostgreSQL of our own, on loopback, under a data directory.</summary>
/// <remarks>
/// Several processes may share it. Each holds <c>users.lock</c> in common, and the last to leave stops it. The one that holds <c>owner.lock</c> keeps it running,
/// and has a watchdog that stops it if that process is killed; one of the others then takes over.
/// </remarks>
public sealed class EmbeddedPostgres : IDisposable
{
    private const string Settings =
        "-c listen_addresses=127.0.0.1 -c unix_socket_directories= -c shared_buffers=256MB -c max_connections=300 -c jit=off -c log_checkpoints=off"
        // Large uploads are mostly log writing. These hand it to the log writer and spare it filling new files with zeros; none costs durability.
        + " -c wal_buffers=64MB -c wal_writer_delay=10ms -c wal_init_zero=off";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly string directory;
    private readonly string cluster;
    private readonly PostgresBinaries programs;
    private readonly string? account;
    private readonly Shell shell;
    private readonly CancellationTokenSource stopping = new();
    private Thread? supervisor;
    private FileStream? presence;
    private FileStream? ownership;
    private Process? watchdog;

    private EmbeddedPostgres(string directory, string? chosenBinaries)
    {
        this.directory = directory;

        cluster = Path.Combine(directory, "postgres", "data");

        // PostgreSQL refuses to run as root.
        account =
            !Environment.IsPrivilegedProcess ? null
            : new Shell(null).Run("id", "postgres").Succeeded ? "postgres"
            : "nobody";
        shell = new Shell(account);
        programs = new PostgresBinaries(chosenBinaries, directory, shell);
    }

    /// <summary>Outside the home folder for root, since the account that PostgreSQL runs as cannot enter that.</summary>
    public static string DefaultDirectory =>
        Environment.IsPrivilegedProcess
            ? "/var/lib/weighvane"
            : Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.Create
                ),
                "weighvane"
            );

    public string DataDirectory => directory;

    /// <summary>Null until the cluster is made.</summary>
    public int? Major =>
        File.Exists(VersionFile) ? int.Parse(File.ReadAllText(VersionFile), CultureInfo.InvariantCulture) : null;

    /// <summary>The folder of the programs that this database runs with.</summary>
    public string Binaries { get; private set; } = "";

    public string ConnectionString =>
        $"Host=127.0.0.1;Port={File.ReadAllText(PathOf("port"))};Username=weighvane;Password={File.ReadAllText(PathOf("password"))};Database=postgres";

    private string VersionFile => Path.Combine(cluster, "PG_VERSION");

    /// <summary>Starts it, or joins it, and returns once it answers a query.</summary>
    public static EmbeddedPostgres Start(string directory, string? binaries = null)
    {
        if (OperatingSystem.IsWindows())
        {
            throw new StartupException(
                "The embedded PostgreSQL runs on Linux and macOS. On Windows, set ConnectionStrings__Weighvane to a server, or use WSL or Docker."
            );
        }
        var postgres = new EmbeddedPostgres(Path.GetFullPath(directory), binaries);
        try
        {
            if (!Directory.Exists(postgres.directory))
            {
                // Whatever the umask, PostgreSQL's account must be able to pass through. What lies inside has its own permissions.
                Directory.CreateDirectory(postgres.directory).UnixFileMode |=
                    UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
            }
            string trouble = "another process holds it, but it does not answer";
            for (
                var waited = Stopwatch.StartNew();
                !postgres.KeepRunning(mayMove: true, ref trouble);
                Thread.Sleep(200)
            )
            {
                if (waited.Elapsed > Patience)
                {
                    throw new StartupException(
                        $"The embedded PostgreSQL in {directory} does not start: {trouble}. Its log is {postgres.PathOf("postgres/log")}."
                    );
                }
            }
            postgres.FindBinaries();
        }
        catch (Exception error)
        {
            postgres.Dispose();
            if (error is UnauthorizedAccessException or IOException)
            {
                throw new StartupException(
                    $"The data directory {directory} cannot be used: {error.Message} Set Weighvane__DataDirectory to one of your own."
                );
            }
            throw;
        }
        postgres.supervisor = new Thread(postgres.Supervise) { IsBackground = true };
        postgres.supervisor.Start();
        return postgres;
    }

    /// <summary>The folder of a client program that suits this database, fetched if need be; null if there is none.</summary>
    public string? FindClient(string program) => programs.FindClient(program, Major!.Value, Binaries);

    public void Dispose()
    {
        stopping.Cancel();
        supervisor?.Join();
        presence?.Dispose();
        using var alone = Binaries.Length > 0 ? TryLock("users.lock", FileShare.None) : null;
        if (alone is not null)
        {
            shell.Run(Path.Combine(Binaries, "pg_ctl"), "stop", "-D", cluster, "-m", "fast");
        }
        watchdog?.Kill();
        watchdog?.WaitForExit();
        watchdog?.Dispose();
        ownership?.Dispose();
        stopping.Dispose();
    }

    private void Supervise()
    {
        for (string trouble = ""; !stopping.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(2)); )
        {
            try
            {
                if (ownership is null || !IsAlive())
                {
                    KeepRunning(mayMove: false, ref trouble);
                }
            }
            catch (Exception error) when (error is StartupException or IOException or UnauthorizedAccessException)
            {
                Console.Error.WriteLine(error.Message);
            }
        }
    }

    /// <param name="mayMove">Whether it may take another port, which it cannot once connection strings are in use.</param>
    private bool KeepRunning(bool mayMove, ref string trouble)
    {
        if ((presence ??= TryLock("users.lock", FileShare.Read)) is null)
        {
            return false;
        }
        if (ownership is null && (ownership = TryLock("owner.lock", FileShare.None)) is not null)
        {
            FindBinaries();
            ClusterSetup.Prepare(directory, cluster, Binaries, account);
            watchdog = shell.Start(
                "/bin/sh",
                "-c",
                "trap '' INT TERM HUP PIPE; read line; exec \"$0\" stop -D \"$1\" -m fast -s",
                Path.Combine(Binaries, "pg_ctl"),
                cluster
            );
        }
        if (Answers())
        {
            return true;
        }
        if (ownership is not null && !IsAlive())
        {
            int port = ChoosePort(mayMove);
            trouble = shell
                .Run(
                    Path.Combine(Binaries, "pg_ctl"),
                    "start",
                    "-D",
                    cluster,
                    "-l",
                    PathOf("postgres/log"),
                    "-w",
                    "-t",
                    "100",
                    "-o",
                    $"-p {port} {Settings} {LogSize.Settings(cluster)}"
                )
                .Output;
            return Answers();
        }
        return false;
    }

    private bool IsAlive() => shell.Run(Path.Combine(Binaries, "pg_ctl"), "status", "-D", cluster).Succeeded;

    private FileStream? TryLock(string name, FileShare share)
    {
        try
        {
            return new FileStream(
                PathOf(name),
                FileMode.OpenOrCreate,
                share == FileShare.None ? FileAccess.ReadWrite : FileAccess.Read,
                share
            );
        }
        catch (IOException)
        {
            return null;
        }
    }

    private void FindBinaries() => Binaries = Binaries.Length > 0 ? Binaries : programs.FindServer(Major);

    private int ChoosePort(bool mayMove)
    {
        int port =
            File.Exists(PathOf("port"))
            && int.TryParse(File.ReadAllText(PathOf("port")), CultureInfo.InvariantCulture, out int last)
                ? last
                : 0;
        int chosen = mayMove ? Free(port) ?? Free(0)!.Value : port;

        // On a full disk, writing it again would empty the file.
        if (chosen != port)
        {
            File.WriteAllText(PathOf("port"), chosen.ToString(CultureInfo.InvariantCulture));
        }

        return chosen;

        static int? Free(int wanted)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, wanted);
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                return null;
            }
        }
    }

    // A process that is alive proves nothing: it may be a zombie, still recovering, or shutting down.
    private bool Answers()
    {
        try
        {
            using var connection = new NpgsqlConnection(
                ConnectionString + ";Pooling=false;Timeout=10;GSS Encryption Mode=Disable"
            );
            connection.Open();
            return true;
        }
        catch (Exception error) when (error is NpgsqlException or IOException or ArgumentException)
        {
            return false;
        }
    }

    private string PathOf(string name) => Path.Combine(directory, name);
}

namespace Weighvane.Storage.Embedded;

/// <summary>Sizes PostgreSQL's log to its disk. A large log speeds uploads, but on a small disk it would take the room that is kept free.</summary>
internal static class LogSize
{
    private const int DiskPerLog = 16;
    private const int MaxMegabytes = 4096;
    private const int MinFiles = 4;
    private const int SmallFileMegabytes = 16;
    private const int LargeFileMegabytes = 64;

    /// <summary>The size of each file of a new cluster's log, which can never change.</summary>
    public static int FileMegabytes(string directory) =>
        Budget(directory) >= MinFiles * LargeFileMegabytes ? LargeFileMegabytes : SmallFileMegabytes;

    public static string Settings(string cluster)
    {
        long budget = Budget(cluster);
        if (budget == MaxMegabytes)
        {
            return $"-c max_wal_size={budget}MB";
        }

        // Files are reused and never removed, since an idle connection holds a removed one open, and with it its room.
        long file = new DirectoryInfo(Path.Combine(cluster, "pg_wal")).GetFiles().Max(file => file.Length) >> 20;
        long size = Math.Max(budget, MinFiles * file);
        return $"-c max_wal_size={size}MB -c min_wal_size={size}MB -c checkpoint_completion_target=0.2";
    }

    private static long Budget(string directory) =>
        Math.Min((new DriveInfo(directory).TotalSize >> 20) / DiskPerLog, MaxMegabytes);
}

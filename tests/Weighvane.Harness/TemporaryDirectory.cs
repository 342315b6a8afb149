namespace Weighvane.Harness;

/// <summary>A folder that the account which PostgreSQL runs as can enter.</summary>
public sealed class TemporaryDirectory : IDisposable
{
    public string Path { get; } =
        Directory
            .CreateDirectory(System.IO.Path.Combine(System.IO.Path.GetTempPath(), $"weighvane-{Guid.NewGuid():N}"))
            .FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose()
    {
        // The watchdog of a killed program is still stopping its PostgreSQL.
        SpinWait.SpinUntil(() => !File.Exists(this["postgres/data/postmaster.pid"]), TimeSpan.FromSeconds(30));
        Directory.Delete(Path, recursive: true);
    }
}

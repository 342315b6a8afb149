namespace Weighvane.Server.Tests.Support;

/// <summary>A file system in memory that can really be filled. The test is skipped where it may not mount one.</summary>
internal sealed class SmallDisk(TemporaryDirectory directory) : IAsyncDisposable
{
    public string Path => directory.Path;

    public static async Task<SmallDisk> MountAsync(int megabytes)
    {
        string mount = Tools.Need("mount");
        var directory = new TemporaryDirectory();
        string[] arguments = ["-t", "tmpfs", "-o", $"size={megabytes}m,mode=1777", "tmpfs", directory.Path];
        var (exitCode, output) = await Tools.RunAsync(mount, arguments);
        if (exitCode != 0)
        {
            directory.Dispose();
            Assert.Skip($"A tmpfs cannot be mounted: {output}");
        }

        return new SmallDisk(directory);
    }

    /// <summary>Takes all the room that is left, until it is freed.</summary>
    public void Fill()
    {
        using var file = new FileStream(directory["filler"], FileMode.Append, FileAccess.Write, FileShare.None, 0);
        byte[] block = new byte[4096];
        while (new DriveInfo(Path).AvailableFreeSpace > 0)
        {
            try
            {
                file.Write(block);
            }
            catch (IOException)
            {
                // Another writer has taken the last of it.
                return;
            }
        }
    }

    public void Free() => File.Delete(directory["filler"]);

    public async ValueTask DisposeAsync()
    {
        await Tools.RunAsync(Tools.Need("umount"), ["--lazy", Path]);
        directory.Dispose();
    }
}

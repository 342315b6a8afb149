namespace Weighvane.Methods.Tests;

/// <summary>The files of the checkout that the tests were built in.</summary>
internal static class Checkout
{
    public static string PathOf(string relative)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "docs", "architecture.md")))
        {
            folder = folder.Parent!;
        }

        return Path.Combine(folder.FullName, relative);
    }

    public static string Read(string relative) => File.ReadAllText(PathOf(relative));
}

namespace Weighvane.Server.Reports;

/// <summary>The styles and the script, which are built into the program.</summary>
internal static class EmbeddedText
{
    public static string ReportStyle { get; } = Read("report.css");

    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(EmbeddedText).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}

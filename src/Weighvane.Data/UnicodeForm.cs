using System.Text;
using ADRaffy.ENSNormalize;

namespace Weighvane.Data;

/// <summary>An é may be one character or two, as macOS writes it. Labels keep their spelling, and are compared as one.</summary>
internal static class UnicodeForm
{
    /// <summary>Longer texts are no labels, and sorting their accents could take long.</summary>
    private const int MaxLength = 1024;

    /// <summary>The composed normal form, NFC.</summary>
    public static string Of(string text)
    {
        bool isPlain = Ascii.IsValid(text) || text.Length > MaxLength;
        return isPlain ? text : ENSNormalize.NF.NFC(text);
    }

    public static bool Same(string one, string other) => one == other || Of(one) == Of(other);

    /// <summary>Spells each label as the known one that it equals, or else as the first of its equals.</summary>
    /// <returns>Null if that changes none.</returns>
    public static string[]? Respell(IReadOnlyList<string> labels, IReadOnlyList<string>? known)
    {
        if (labels.All(label => Ascii.IsValid(label)))
        {
            return null;
        }

        var exact = (known ?? []).ToHashSet();
        var spellings = new Dictionary<string, string>();
        foreach (string label in (known ?? []).Concat(labels))
        {
            spellings.TryAdd(Of(label), label);
        }

        string[] respelt = [.. labels.Select(label => exact.Contains(label) ? label : spellings[Of(label)])];
        return respelt.SequenceEqual(labels) ? null : respelt;
    }
}

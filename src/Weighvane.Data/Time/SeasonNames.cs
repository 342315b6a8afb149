namespace Weighvane.Data.Time;

/// <summary>Seasons that are named by their months' initials, such as DJF or JJAS.</summary>
internal static class SeasonNames
{
    private const string TwoYears = "JFMAMJJASONDJFMAMJJASOND";
    private const int MaxMonths = 9;

    public static bool IsSeason(string word) => FirstMonth(word) >= 0;

    /// <summary>The year is that of the middle month, or of the later of two: DJF 2001 begins in December 2000.</summary>
    public static Stamp Beginning(string word, int year)
    {
        int first = FirstMonth(word);
        int middle = first + word.Length / 2;
        return new Stamp(year - middle / 12, first + 1);
    }

    private static int FirstMonth(string word)
    {
        // Two small letters, such as "as" or "on", are more likely a word.
        var comparison = word.Length == 2 ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return word.Length is >= 2 and <= MaxMonths ? TwoYears.IndexOf(word, comparison) : -1;
    }
}

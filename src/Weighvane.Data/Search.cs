namespace Weighvane.Data;

public static class Search
{
    /// <summary>The first index at which a condition holds that, once true, stays true; <paramref name="count"/> if none.</summary>
    public static int FirstWhere(int count, Func<int, bool> holds)
    {
        int low = 0;
        int high = count;
        while (low < high)
        {
            int middle = low + (high - low) / 2;
            (low, high) = holds(middle) ? (low, middle) : (middle + 1, high);
        }
        return low;
    }
}

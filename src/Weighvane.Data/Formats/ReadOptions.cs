using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Formats;

/// <summary>What the user says about a file, where the file does not or is wrong. The members are the upload's query parameters.</summary>
public sealed record ReadOptions(DatasetKind Kind)
{
    public IReadOnlyList<string> Variables { get; init; } = [];

    public string? Model { get; init; }

    public string? Units { get; init; }

    public TimeUnit? LeadUnit { get; init; }

    public Duration? Period { get; init; }

    public StampPosition? Stamp { get; init; }

    public double LeadOffset { get; init; }

    /// <summary>By the name of a dimension or column, its role. The name <c>*</c> stands for the value columns.</summary>
    public IReadOnlyDictionary<string, Role> Dimensions { get; init; } = new Dictionary<string, Role>();

    /// <summary>By the name of a spare dimension or column, the label to keep.</summary>
    public IReadOnlyDictionary<string, string> Select { get; init; } = new Dictionary<string, string>();

    public string? DateFormat { get; init; }

    public char? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    /// <summary>Numbers that mean "no value". When given, even if empty, no other number is taken for one.</summary>
    public IReadOnlyList<double>? Missing { get; init; }
}

/// <summary>What was inferred while reading, and what deserves a second look.</summary>
public sealed class Remarks
{
    private const int Most = 100;

    private readonly List<string> inferences = [];
    private readonly List<Notice> notices = [];

    public IReadOnlyList<string> Inferences => inferences;

    public IReadOnlyList<Notice> Notices => notices;

    public IReadOnlyList<string> Warnings => notices.ConvertAll(notice => notice.Message);

    public void Infer(string remark) => Add(inferences, remark);

    public void Warn(string code, string message) => Warn(new Notice(code, message));

    public void Warn(Notice notice) => Add(notices, notice);

    private static void Add<T>(List<T> remarks, T remark)
    {
        lock (remarks)
        {
            if (remarks.Count < Most && !remarks.Contains(remark))
            {
                remarks.Add(remark);
            }
        }
    }
}

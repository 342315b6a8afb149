using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Formats.Tables;

/// <summary>What each column of a table is: a dimension, a value, or neither.</summary>
internal sealed class Columns
{
    private static readonly Role[] RolesAcross =
    [
        Role.Model,
        Role.Member,
        Role.Quantile,
        Role.Category,
        Role.Station,
        Role.Lead,
        Role.Month,
        Role.Season,
    ];

    private readonly TableSample sample;
    private readonly ColumnRoles roles;
    private readonly ReadOptions options;
    private readonly Remarks remarks;

    public Columns(Table table, ReadOptions options, Remarks remarks)
    {
        this.options = options;
        this.remarks = remarks;
        sample = new TableSample(table);
        int[] chosen = [.. options.Variables.Select(name => Named(name, "variable"))];
        Filters = [.. options.Select.Select(pick => (Named(pick.Key, "select"), pick.Value))];
        roles = new ColumnRoles(sample, chosen, options, remarks);
        Values = chosen.Length > 0 ? chosen : FindValues();
        Across = options.Dimensions.TryGetValue("*", out var across) ? across : FindAcross();
        CheckAcross();
        if (Across == Role.Month)
        {
            Values = Array.FindAll(Values, column => IsMonth(Names[column]));
        }

        remarks.Infer(Description());
    }

    public IReadOnlyList<string> Names => sample.Names;

    public int[] Values { get; }

    /// <summary>What the value columns are, where there are several.</summary>
    public Role? Across { get; }

    /// <summary>Whether each value column is a step of time of its own.</summary>
    public bool SpreadsTime => Across is Role.Lead or Role.Month or Role.Season;

    /// <summary>Only rows with these labels are read.</summary>
    public IReadOnlyList<(int Column, string Label)> Filters { get; }

    /// <inheritdoc cref="ColumnRoles.OutputType"/>
    public int? OutputType => roles.OutputType;

    public int? this[Role role] => roles[role];

    /// <summary>The heading of the column with this role; empty if there is none.</summary>
    public string NameOf(Role? role) => role is not null && roles[role.Value] is { } column ? Names[column] : "";

    private static string Lower(Role role) => role.ToString().ToLowerInvariant();

    private static bool IsMonth(string name) => WrittenDate.MonthNamed(RoleNames.Simplify(name)) is not null;

    private static bool IsText(string cell) =>
        !NumberCells.IsNumber(cell)
        && (
            cell.Any(char.IsLetter)
            || !cell.Any(char.IsDigit)
            || cell.Contains(':', StringComparison.Ordinal)
            || DateTexts.LooksLikeDate(cell)
        );

    private int Named(string name, string parameter) =>
        RoleNames.Named([.. sample.Columns], column => Names[column], name, parameter);

    private string Description()
    {
        var dimensions = roles
            .ByRole.OrderBy(role => role.Key)
            .Select(role => $"{Lower(role.Key)} is {sample.Quoted(role.Value)}");
        string values = Across is { } across
            ? $"each of {Words.List(Values.Select(column => Names[column]), 5)} is a {Lower(across)}"
            : $"the values are in {sample.Quoted(Values[0])}";
        return $"Columns: {string.Join(", ", dimensions)}; {values}.";
    }

    private void CheckAcross()
    {
        if (Across is not { } across || (RolesAcross.Contains(across) && roles[across] is null))
        {
            return;
        }

        string since = roles[across] is { } own ? $", since {sample.Quoted(own)} holds those" : "";
        throw Refuse.Unusable(
            $"The value columns ({Words.List(Values.Select(column => Names[column]))}) cannot each be a {Lower(across)}{since}. "
                + "Pick one with variable=…, or say what they are with dimensions=member:* (or station, quantile, lead)."
        );
    }

    private int[] FindValues()
    {
        // An unnamed column is an index if it comes first, or is the empty one that a trailing separator makes.
        var free = roles
            .Free.Except(Filters.Select(filter => filter.Column))
            .Where(column => Names[column].Length > 0 || (column > 0 && sample.Filled(column).Any()))
            .ToList();
        var values = ValuesAmong(free);
        if (values.Count == 0)
        {
            throw Refuse.Unusable(
                $"No column of numbers was found among {Words.List(Names)}. Name it with variable=…."
            );
        }

        var ignored = free.Except(values).ToList();
        if (ignored.Count > 0)
        {
            remarks.Warn(
                NoticeCodes.ColumnsIgnored,
                $"These columns are neither dimensions nor the values, and were ignored: {Words.List(ignored.Select(sample.Quoted))}."
            );
        }

        var headings = values.GroupBy(column => Names[column]);
        if (values.Count > 1 && headings.FirstOrDefault(same => same.Count() > 1 || same.Key.Length == 0) is { } clash)
        {
            throw Refuse.Unusable(
                clash.Key.Length == 0
                    ? $"Column {clash.First() + 1} has values but no heading. Give it one."
                    : $"Two columns are headed {Words.Quote(clash.Key)}. Rename one."
            );
        }

        return [.. values];
    }

    private List<int> ValuesAmong(List<int> free)
    {
        var called = free.FindAll(column => RoleNames.Simplify(Names[column]) is "value" or "values");
        if (called.Count == 1 || free.Count == 1)
        {
            return called.Count == 1 ? called : free;
        }

        // Observations are one series, so an empty column beside it is none, as ENTSO-E's last is.
        var numeric = free.FindAll(column => !sample.Mostly(column, IsText));
        var filled = numeric.FindAll(column => !sample.IsBlank(column));
        bool isOneSeries = options.Kind == DatasetKind.Observation && !options.Dimensions.ContainsKey("*");
        return isOneSeries && filled.Count == 1 && !IsMonth(Names[filled[0]]) ? filled : numeric;
    }

    private Role? FindAcross()
    {
        if (Values.Length == 1)
        {
            return null;
        }

        var headings = Values.Select(column => Names[column]).ToList();
        if (roles[Role.Year] is not null && roles[Role.Month] is null)
        {
            if (headings.Count(IsMonth) >= Math.Min(12, headings.Count))
            {
                if (headings.Count > 12)
                {
                    remarks.Warn(NoticeCodes.ColumnsIgnored, "The columns beside the twelve months were ignored.");
                }

                return Role.Month;
            }

            if (headings.TrueForAll(SeasonNames.IsSeason) && options.Adopts("Each value column is a season.", remarks))
            {
                return Role.Season;
            }
        }

        var names = headings.ConvertAll(RoleNames.Simplify);
        RefuseObservedAmongModels(names);
        bool AreNumbered(params string[] stems) =>
            names.TrueForAll(name => stems.Contains(name.TrimEnd("0123456789".ToCharArray())));

        if (roles[Role.Init] is not null && AreNumbered("lead", "step", "horizon", "week", "day", "month"))
        {
            return Role.Lead;
        }

        if (names.ToHashSet().SetEquals(Samples.Terciles.Labels))
        {
            return Role.Category;
        }

        return AreNumbered("member", "ens", "mem", "realization") ? Role.Member : Role.Model;
    }

    private void RefuseObservedAmongModels(List<string> names)
    {
        int observed = names.FindIndex(name =>
            name is "obs" or "observation" or "observations" or "observed" or "actual" or "actuals" or "truth"
        );
        if (options.Kind == DatasetKind.Forecast && options.Variables.Count == 0 && observed >= 0)
        {
            var models = Values.Where((_, i) => i != observed).Take(12).Select(column => Names[column]);
            throw Refuse.Unusable(
                $"The column {sample.Quoted(Values[observed])} looks like the observations, which must not become a model. "
                    + $"List the models with variable={string.Join(',', models)}, and upload that column as a dataset of its own."
            );
        }
    }
}

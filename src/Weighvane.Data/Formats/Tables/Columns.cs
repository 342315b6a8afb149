using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Formats.Tables;

/// <summary>What each column of a table is: a dimension, a value, or neither.</summary>
internal sealed class Columns
{
    private const int SampleCells = 200_000;

    private readonly Table table;
    private readonly ReadOptions options;
    private readonly List<string[]> sample;
    private readonly Dictionary<Role, int> roles = [];
    private readonly HashSet<int> spent = [];

    public Columns(Table table, ReadOptions options, Remarks remarks)
    {
        this.table = table;
        this.options = options;
        sample =
        [
            .. table
                .Rows()
                .Where(row => !row[0].StartsWith('#'))
                .Take(Math.Clamp(SampleCells / Math.Max(1, Names.Count), 10, 2000))
                .Select(row => All.Select(column => row[column].ToString()).ToArray()),
        ];
        int Named(string name, string parameter) => RoleNames.Named([.. All], column => Names[column], name, parameter);
        int[] chosen = [.. options.Variables.Select(name => Named(name, "variable"))];
        spent.UnionWith(chosen);
        Filters = [.. options.Select.Select(pick => (Named(pick.Key, "select"), pick.Value))];
        foreach (var (name, role) in options.Dimensions.Where(given => given.Key != "*"))
        {
            Assign(role, Named(name, "dimensions"));
        }
        FindRoles(remarks);
        spent.UnionWith(Filters.Select(filter => filter.Column));
        Values = chosen.Length > 0 ? chosen : FindValues(remarks);
        Across =
            options.Dimensions.TryGetValue("*", out var across) ? across
            : Values.Length == 1 ? null
            : FindAcross(remarks);
        if (
            Across is { } wide
            && (
                wide
                    is not (
                        Role.Model
                        or Role.Member
                        or Role.Quantile
                        or Role.Category
                        or Role.Station
                        or Role.Lead
                        or Role.Month
                    )
                || roles.ContainsKey(wide)
            )
        )
        {
            throw Refuse.Unusable(
                $"The value columns ({Words.List(Values.Select(column => Names[column]))}) cannot each be a {wide.ToString().ToLowerInvariant()}"
                    + $"{(roles.TryGetValue(wide, out int own) ? $", since {Words.Quote(Names[own])} holds those" : "")}. Pick one with variable=…, or say what they are with dimensions=member:* (or station, quantile, lead)."
            );
        }
        remarks.Infer(
            $"Columns: {string.Join(", ", roles.OrderBy(role => role.Key).Select(role => $"{role.Key.ToString().ToLowerInvariant()} is {Words.Quote(Names[role.Value])}"))}; "
                + (
                    Across is null
                        ? $"the values are in {Words.Quote(Names[Values[0]])}."
                        : $"each of {Words.List(Values.Select(column => Names[column]), 5)} is a {Across.Value.ToString().ToLowerInvariant()}."
                )
        );
    }

    public IReadOnlyList<string> Names => table.Header;

    public int[] Values { get; }

    /// <summary>What the value columns are, where there are several.</summary>
    public Role? Across { get; }

    /// <summary>Only rows with these labels are read.</summary>
    public IReadOnlyList<(int Column, string Label)> Filters { get; }

    /// <summary>A forecast hub's column that says whether a row is a quantile, a point forecast or something else.</summary>
    public int? OutputType { get; private set; }

    private IEnumerable<int> All => Enumerable.Range(0, Names.Count);

    private IEnumerable<int> Free => All.Where(column => !spent.Contains(column));

    public int? this[Role role] => roles.TryGetValue(role, out int column) ? column : null;

    private IEnumerable<string> Filled(int column) =>
        sample.Select(row => row[column]).Where(text => !NumberCells.IsMissing(text));

    private bool Mostly(int column, Func<string, bool> holds) =>
        Filled(column).Count(holds) * 2 > Filled(column).Count();

    private void Assign(Role role, int column)
    {
        spent.Add(column);
        if (role != Role.Ignore && !roles.TryAdd(role, column))
        {
            throw Refuse.Malformed(
                $"dimensions= gives the role {role.ToString().ToLowerInvariant()} twice. Give it once."
            );
        }
    }

    private void FindRoles(Remarks remarks)
    {
        foreach (
            var (column, found) in Free.Select(column => (column, Found: RoleNames.Find(Names[column])))
                .Where(entry => entry.Found is not null)
                .OrderBy(entry => entry.Found!.Value.Rank)
                .ToList()
        )
        {
            // A date and a clock time in two columns make one time.
            var role =
                found!.Value.Role == Role.Time
                && Mostly(column, text => text.Length <= 11 && text.IndexOf(':', StringComparison.Ordinal) is 1 or 2)
                    ? Role.Hour
                    : found.Value.Role;
            if (!Fits(role, column))
            {
                continue;
            }
            if (role == Role.Ignore || roles.ContainsKey(role))
            {
                remarks.Infer(
                    $"The column {Words.Quote(Names[column])} is neither a dimension nor the values, and was not used."
                );
            }
            Assign(roles.ContainsKey(role) ? Role.Ignore : role, column);
        }
        if (!roles.Keys.Any(role => role is Role.Time or Role.Init or Role.Valid or Role.Year))
        {
            int? month =
                this[Role.Month] is { } named && Mostly(named, DateTexts.LooksLikeDate) ? named
                : this[Role.Day] is { } day && Mostly(day, DateTexts.LooksLikeDate) ? day
                : null;
            roles.Remove(roles.FirstOrDefault(role => role.Value == month, new(Role.Ignore, 0)).Key);
            Assign(
                Role.Time,
                month
                    ?? (
                        Free.Where(column => Mostly(column, DateTexts.LooksLikeDate)).ToList() is [var only]
                            ? only
                            : throw Refuse.Unusable(
                                $"No single column of times was found among {Words.List(Names)}. Name it with dimensions=time:…."
                            )
                    )
            );
        }
        int? Called(params string[] names) =>
            Free.Where(column => names.Contains(RoleNames.Simplify(Names[column]))).Cast<int?>().FirstOrDefault();
        if (
            !roles.ContainsKey(Role.Lead)
            && Called("target") is { } target
            && Mostly(target, text => LeadReading.Parse(text) is not null)
        )
        {
            Assign(Role.Lead, target);
        }
        if (roles.ContainsKey(Role.Quantile) && (OutputType = Called("outputtype")) is { } type)
        {
            spent.Add(type);
        }
        if (roles.ContainsKey(Role.Lat) != roles.ContainsKey(Role.Lon))
        {
            remarks.Warn(
                NoticeCodes.ColumnsIgnored,
                "Only one of latitude and longitude was found, so it was not used."
            );
            roles.Remove(Role.Lat);
            roles.Remove(Role.Lon);
        }
    }

    /// <summary>Whether a column holds what its heading suggests. One headed "ensemble" or "MO" may well be a model's or a state's values.</summary>
    private bool Fits(Role role, int column)
    {
        bool fractions =
            Filled(column).Count(text => Labels.Number(text) % 1 is not (null or 0)) * 4 > Filled(column).Count();
        bool abbreviation = Names[column].Length <= 3 && options.Dimensions.ContainsKey("*");
        return role switch
        {
            Role.Member or Role.Model or Role.Station or Role.Category => !fractions && !abbreviation,
            Role.Month or Role.Week or Role.Day or Role.Hour => !fractions
                && !abbreviation
                && Mostly(column, text => Labels.Number(text) is null or (>= 0 and <= 366)),
            Role.Ignore => !fractions || RoleNames.Simplify(Names[column]) != "index",
            _ => true,
        };
    }

    private int[] FindValues(Remarks remarks)
    {
        // An unnamed column is an index if it comes first, or is the empty one that a trailing separator makes.
        var free = Free.Where(column => Names[column].Length > 0 || (column > 0 && Filled(column).Any())).ToList();
        var numeric = free.FindAll(column =>
            !Mostly(column, text =>
                !NumberCells.IsNumber(text)
                && (
                    text.Any(char.IsLetter)
                    || !text.Any(char.IsDigit)
                    || text.Contains(':', StringComparison.Ordinal)
                    || DateTexts.LooksLikeDate(text)
                )
            )
        );
        var values =
            free.FindAll(column => RoleNames.Simplify(Names[column]) is "value" or "values") is [var called] ? [called]
            : numeric.Count == 0 && free.Count == 1 ? free
            : numeric;
        if (values.Count == 0)
        {
            throw Refuse.Unusable(
                $"No column of numbers was found among {Words.List(Names)}. Name it with variable=…."
            );
        }
        if (free.Except(values).ToList() is [_, ..] ignored)
        {
            remarks.Warn(
                NoticeCodes.ColumnsIgnored,
                $"These columns are neither dimensions nor the values, and were ignored: {Words.List(ignored.Select(column => Words.Quote(Names[column])))}."
            );
        }
        if (
            values.Count > 1
            && values.GroupBy(column => Names[column]).FirstOrDefault(same => same.Count() > 1 || same.Key.Length == 0)
                is { } clash
        )
        {
            throw Refuse.Unusable(
                clash.Key.Length == 0
                    ? $"Column {clash.First() + 1} has values but no heading. Give it one."
                    : $"Two columns are headed {Words.Quote(clash.Key)}. Rename one."
            );
        }
        return [.. values];
    }

    private Role FindAcross(Remarks remarks)
    {
        var names = Values.Select(column => RoleNames.Simplify(Names[column])).ToList();
        if (
            roles.ContainsKey(Role.Year)
            && !roles.ContainsKey(Role.Month)
            && names.Count(name => WrittenDate.MonthNamed(name) is not null) >= Math.Min(12, names.Count)
        )
        {
            if (names.Count > 12)
            {
                remarks.Warn(NoticeCodes.ColumnsIgnored, "The columns beside the twelve months were ignored.");
            }
            return Role.Month;
        }
        if (
            options.Kind == DatasetKind.Forecast
            && options.Variables.Count == 0
            && names.FindIndex(name =>
                name is "obs" or "observation" or "observations" or "observed" or "actual" or "actuals" or "truth"
            )
                is >= 0
                    and int observed
        )
        {
            throw Refuse.Unusable(
                $"The column {Words.Quote(Names[Values[observed]])} looks like the observations, which must not become a model. "
                    + $"List the models with variable={string.Join(',', Values.Where((_, i) => i != observed).Take(12).Select(column => Names[column]))}, and upload that column as a dataset of its own."
            );
        }
        if (
            names.TrueForAll(name =>
                name.TrimEnd("0123456789".ToCharArray()) is "lead" or "step" or "horizon" or "week" or "day" or "month"
            ) && roles.ContainsKey(Role.Init)
        )
        {
            return Role.Lead;
        }
        return names.ToHashSet().SetEquals(Samples.Terciles.Labels) ? Role.Category
            : names.TrueForAll(name =>
                name.TrimEnd("0123456789".ToCharArray()) is "member" or "ens" or "mem" or "realization"
            )
                ? Role.Member
            : Role.Model;
    }
}

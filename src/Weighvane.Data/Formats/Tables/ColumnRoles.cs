using Weighvane.Data.Time;

namespace Weighvane.Data.Formats.Tables;

/// <summary>Which of a table's columns are dimensions, and what each means.</summary>
internal sealed class ColumnRoles
{
    private readonly TableSample sample;
    private readonly ReadOptions options;
    private readonly Remarks remarks;
    private readonly Dictionary<Role, int> roles = [];
    private readonly HashSet<int> spent;

    /// <param name="values">The columns that the user named as the values.</param>
    public ColumnRoles(TableSample sample, IEnumerable<int> values, ReadOptions options, Remarks remarks)
    {
        this.sample = sample;
        this.options = options;
        this.remarks = remarks;
        spent = [.. values];
        foreach (var (name, role) in options.Dimensions.Where(given => given.Key != "*"))
        {
            Assign(role, RoleNames.Named([.. sample.Columns], column => sample.Names[column], name, "dimensions"));
        }

        AssignByLayout();
        AssignByName();
        SettleEnd();
        if (!HasTime)
        {
            FindTime();
        }

        FindHubColumns();
        DropLonePosition();
    }

    public IReadOnlyDictionary<Role, int> ByRole => roles;

    /// <summary>The provider's habits that the table follows, if any.</summary>
    public KnownLayout? Layout { get; private set; }

    /// <summary>A forecast hub's column that says whether a row is a quantile, a point forecast or something else.</summary>
    public int? OutputType { get; private set; }

    /// <summary>The columns with no role.</summary>
    public IEnumerable<int> Free => sample.Columns.Where(column => !spent.Contains(column));

    private bool HasTime => roles.Keys.Any(role => role is Role.Time or Role.Init or Role.Valid or Role.Year);

    public int? this[Role role] => roles.TryGetValue(role, out int column) ? column : null;

    /// <summary>What was observed is the same beside every model, member and level.</summary>
    public void DropForecastRoles()
    {
        Array.ForEach([Role.Model, Role.Member, Role.Quantile, Role.Category], role => roles.Remove(role));
        OutputType = null;
    }

    private int? Called(string name) =>
        Free.Where(column => RoleNames.Simplify(sample.Names[column]) == name).Cast<int?>().FirstOrDefault();

    private void AssignByLayout()
    {
        var layout = KnownLayouts.Of(sample.Names, sample.LinesAbove);
        bool IsUnfit((string Heading, Role Role) part) =>
            Called(part.Heading) is { } column && part.Role == Role.Month && !Fits(part.Role, column);
        if (
            layout is null
            || layout.Roles.Any(IsUnfit)
            || !options.Adopts($"The table is read in the layout of {layout.Provider}.", remarks)
        )
        {
            return;
        }

        Layout = layout;
        foreach (var (heading, role) in layout.Roles)
        {
            if (!roles.ContainsKey(role) && Called(heading) is { } column && Fits(role, column) && IsKnownPlace(role))
            {
                Assign(role, column);
            }
        }

        spent.UnionWith([.. Free.Where(column => layout.IsNote(sample.Names[column]))]);
        if (layout.MayCount is { } times && Called(times) is { } counts)
        {
            CountedSteps.Check(sample, counts);
        }
    }

    /// <summary>A dataset that is a single series stays one.</summary>
    private bool IsKnownPlace(Role role) => role != Role.Station || options.Stored?.Places is not Space.Nowhere;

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

    private void AssignByName()
    {
        var named =
            from column in Free
            let found = Suggested(column)
            where found is not null && Fits(found.Value.Role, column)
            orderby found.Value.Rank
            select (Column: column, found.Value.Role);
        foreach (var (column, role) in named.ToList())
        {
            if (role == Role.Ignore || roles.ContainsKey(role))
            {
                remarks.Infer(
                    $"The column {sample.Quoted(column)} is neither a dimension nor the values, and was not used."
                );
                Assign(Role.Ignore, column);
            }
            else if (IsKnownToDataset(role, column))
            {
                Assign(role, column);
            }
        }
    }

    private (Role Role, int Rank)? Suggested(int column)
    {
        string name = sample.Names[column];
        var found = RoleNames.Find(name);
        if (found?.Role is Role.Time or Role.End || (found is null && TimeHeadings.IsZone(name)))
        {
            // A date and a clock time in two columns make one time.
            bool isHourEnding =
                found?.Role == Role.End && sample.Mostly(column, text => Labels.Number(text) is >= 1 and <= 25);
            return isHourEnding || sample.HoldsClockTimes(column) ? (Role.Hour, found?.Rank ?? 0) : found;
        }

        return found;
    }

    /// <summary>Storage format 1 knew fewer parts of a time.</summary>
    private bool IsKnownToDataset(Role role, int column)
    {
        bool isNewHour = role == Role.Hour && RoleNames.Find(sample.Names[column])?.Role is null or Role.End;
        bool isNew =
            isNewHour
            || RoleNames.IsLaterName(sample.Names[column])
            || role is Role.Minute or Role.DayOfYear or Role.Season or Role.Zone;
        return !isNew
            || !options.KeepsEarlierReading
            || options.Adopts($"The column {sample.Quoted(column)} is a part of the time.", remarks);
    }

    /// <summary>Whether a column holds what its heading suggests. One headed "ensemble" or "MO" may well be a model's or a state's values.</summary>
    private bool Fits(Role role, int column)
    {
        int fractions = sample.Filled(column).Count(text => Labels.Number(text) % 1 is not (null or 0));
        bool isWhole = fractions * 4 <= sample.Filled(column).Count();
        bool mayBeLabel = sample.Names[column].Length <= 3 && options.Dimensions.ContainsKey("*");
        bool IsPart(double most) =>
            isWhole
            && !mayBeLabel
            && sample.Mostly(column, text => Labels.Number(text) is not { } part || (part >= 0 && part <= most));

        return role switch
        {
            Role.Member or Role.Model or Role.Station or Role.Category => isWhole && !mayBeLabel,
            Role.Week => IsPart(366) || sample.Mostly(column, TableDates.IsYearAndWeek),
            Role.Hour
                when RoleNames.IsLaterName(sample.Names[column])
                    && !sample.Mostly(column, text => NumberCells.IsNumber(text)) => sample.HoldsClockTimes(column),
            Role.Hour => IsPart(366) || (IsPart(2400) && sample.Mostly(column, TableDates.IsHourAndMinute)),
            // Under "mm" there may be millimetres.
            Role.Month when RoleNames.Simplify(sample.Names[column]) == "mm" => IsPart(12),
            Role.Month or Role.Day or Role.DayOfYear => IsPart(366),
            Role.Minute => IsPart(59),
            Role.Season => sample.Mostly(column, SeasonNames.IsSeason) || sample.HoldsDates(column),
            Role.End => sample.Mostly(column, text => WrittenDate.Parse(text) is not null),
            Role.Zone => sample.Mostly(column, text => ZoneNames.Offset(text) is not null),
            Role.Ignore => isWhole || RoleNames.Simplify(sample.Names[column]) != "index",
            _ => true,
        };
    }

    /// <summary>A column of ends bounds the periods that another begins, or else is itself the time.</summary>
    private void SettleEnd()
    {
        if (this[Role.End] is not { } end || options.Dimensions.Values.Contains(Role.End))
        {
            return;
        }

        if (!HasTime)
        {
            Move(end, Role.Time);
            return;
        }

        var beginnings = sample.Columns.Where(column =>
            TimeHeadings.Begins(sample.Names[column]) && !(column == this[Role.Init] && roles.ContainsKey(Role.Lead))
        );
        int? beginning = this[Role.Time] ?? this[Role.Valid] ?? beginnings.Cast<int?>().FirstOrDefault();
        bool isUsed = beginning is not null || roles.ContainsKey(Role.Init);
        if (!isUsed || !options.Adopts($"Each period ends at {sample.Quoted(end)}.", remarks))
        {
            roles.Remove(Role.End);
            spent.Remove(end);
        }
        else if (beginning is null)
        {
            Move(end, Role.Valid);
        }
        else if (beginning != this[Role.Valid])
        {
            Move(beginning.Value, Role.Time);
        }
    }

    private void Move(int column, Role role)
    {
        foreach (var held in roles.Where(held => held.Value == column).ToList())
        {
            roles.Remove(held.Key);
        }

        Assign(role, column);
    }

    private void FindTime()
    {
        int?[] parts = [this[Role.Month], this[Role.Day], this[Role.Season], this[Role.Week]];
        bool IsWhole(int column) =>
            sample.HoldsDates(column) || (column == this[Role.Week] && sample.Mostly(column, TableDates.IsYearAndWeek));
        var dated = parts.OfType<int>().Where(IsWhole).Take(1).ToList();
        if (dated.Count == 0)
        {
            dated = [.. Free.Where(sample.HoldsDates)];
        }

        if (dated.Count != 1)
        {
            string message =
                $"No single column of times was found among {Words.List(sample.Names)}. Name it with dimensions=time:….";
            throw dated.Count == 0 ? Refuse.OtherContent(message) : Refuse.Unusable(message);
        }

        Move(dated[0], Role.Time);
    }

    private void FindHubColumns()
    {
        bool lacksLead = !roles.ContainsKey(Role.Lead);
        if (
            lacksLead
            && Called("target") is { } target
            && sample.Mostly(target, text => LeadReading.Parse(text) is not null)
        )
        {
            Assign(Role.Lead, target);
        }

        if (roles.ContainsKey(Role.Quantile) && Called("outputtype") is { } type)
        {
            OutputType = type;
            spent.Add(type);
        }
    }

    private void DropLonePosition()
    {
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
}

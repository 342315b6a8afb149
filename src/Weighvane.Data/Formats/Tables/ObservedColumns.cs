using Weighvane.Data.Arrays;

namespace Weighvane.Data.Formats.Tables;

/// <summary>
/// A table may hold what happened beside the forecasts, as a column or as one more model. Each kind of upload takes
/// its own part, and the truth never becomes a model.
/// </summary>
internal sealed class ObservedColumns(TableSample sample, ColumnRoles roles, ReadOptions options, Remarks remarks)
{
    public bool IsObserved(int column) =>
        Headings.IsObserved(sample.Names[column]) || RoleNames.Simplify(sample.Names[column]) == roles.Layout?.Observed;

    /// <summary>Of these columns of numbers, those that the upload's kind is after.</summary>
    public List<int> Among(List<int> numeric)
    {
        var observed = numeric.FindAll(IsObserved);
        if (observed.Count == 0 || observed.Count == numeric.Count)
        {
            return numeric;
        }

        if (options.Kind == DatasetKind.Forecast)
        {
            remarks.Warn(
                NoticeCodes.ColumnsIgnored,
                $"{Words.List(observed.Select(sample.Quoted))} holds what was observed, and is no forecast. "
                    + "Post the same file to another dataset with kind=observation to store it."
            );
            return [.. numeric.Except(observed)];
        }

        // Beside a plain "value", an "obs" may be a count or a number.
        bool hasValue = numeric.Exists(column => RoleNames.Simplify(sample.Names[column]) == "value");
        bool hasForecasts = roles.ByRole.Keys.Any(role =>
            role is Role.Init or Role.Lead or Role.Model or Role.Member or Role.Quantile
        );
        return options.Dimensions.ContainsKey("*") || (hasValue && !hasForecasts) ? numeric : observed;
    }

    /// <summary>The column of models, if its labels are to be looked at for rows of what was observed.</summary>
    public int? KindColumn(Table table)
    {
        if (roles[Role.Model] is not { } column)
        {
            return null;
        }

        bool isSelected = options.Select.Keys.Any(name =>
            RoleNames.Simplify(name) == RoleNames.Simplify(sample.Names[column])
        );
        bool HasObserved() => table.Rows().Any(row => Headings.IsObserved(row[column]));
        return !isSelected && (options.Kind == DatasetKind.Forecast || HasObserved()) ? column : null;
    }
}

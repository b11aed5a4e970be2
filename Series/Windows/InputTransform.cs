using System.Numerics.Tensors;
using System.Text.Json.Serialization;
using Almanac.Series.Evaluation;
using Almanac.Series.Seasons;

namespace Almanac.Series.Windows;

/// <summary>Turns rows into a model's inputs. It is fitted on training rows only, and saved with the model.</summary>
/// <param name="Groups">The ids of the groups that it was fitted on.</param>
/// <param name="Columns">In the order of <see cref="FeatureLayout"/>.</param>
internal sealed record InputTransform(Scaler Scaler, Fill Fill, IReadOnlyList<string?> Groups, IReadOnlyList<InputColumn> Columns)
{
    /// <summary>A category keeps only its most frequent labels, so that a column of free text cannot swamp the inputs.</summary>
    public const int MostLabels = 32;

    private readonly Dictionary<string, int> groupPositions =
        Groups.Index().DistinctBy(group => group.Item ?? "").ToDictionary(group => group.Item ?? "", group => group.Index);

    /// <summary>Whether the targets are 0 or 1. They are then not scaled, and their forecasts are probabilities.</summary>
    public bool HasBinaryTargets { get; init; }

    /// <summary>The seasonal periods of the training rows, shortest first.</summary>
    public IReadOnlyList<int> Periods { get; init; } = [];

    /// <summary>The calendar's cycles, and the periods that it does not name.</summary>
    public IReadOnlyList<Cycle> Cycles { get; init; } = [];

    [JsonIgnore]
    public FeatureLayout Layout { get; } =
        new(Features(Columns, 0), Features(Columns, 1), Features(Columns, 2), Features(Columns, 3), Features(Columns, 4));

    public static InputTransform Fit(Problem problem, Scaler scaler)
    {
        var schema = problem.Table.Schema;
        var summaries = schema.Columns.Select((_, position) => Summaries(problem, position)).ToArray();
        var largest = problem.Targets.Max(target => summaries[target].Max(summary => summary.Magnitude));
        var columns = problem.Inputs.Select(Input).OrderBy(Section);
        return new(scaler, problem.Protocol.Fill, [.. problem.Table.Groups.Select(group => group.Id)], [.. columns])
        {
            HasBinaryTargets = problem.Shape.HasBinaryTargets,
            Periods = problem.Shape.Periods,
            Cycles = problem.Shape.Cycles,
        };

        InputColumn Input(int position)
        {
            var column = schema.Columns[position];
            var input = new InputColumn(column.Name, position, column.Role, column.Kind);
            return column.Kind == ColumnKind.Category ? input with { Labels = FrequentLabels(problem, position) }
                : column.Role == ColumnRole.Target && problem.Shape.HasBinaryTargets ? Unscaled(input, summaries[position])
                : scaler != Scaler.Log ? Scaled(input, summaries[position], scaler, largest)
                : column.Role == ColumnRole.Target ? Logarithmic(input, summaries[position], problem)
                : Scaled(input, summaries[position], Scaler.ZScore, largest);
        }
    }

    /// <summary>Keeps the forecasts of 0/1 targets between the two.</summary>
    public void Bound(Span<double> forecasts)
    {
        if (HasBinaryTargets)
        {
            TensorPrimitives.Clamp<double>(forecasts, 0, 1, forecasts);
        }
    }

    /// <summary>Among <see cref="Groups"/>; null for a group that it was not fitted on.</summary>
    public int? PositionOf(string? group) => groupPositions.TryGetValue(group ?? "", out var position) ? position : null;

    /// <summary>A group's own scale for each column; null where the pooled one serves, as it does for an unknown group.</summary>
    public Scale?[] OwnScales(string? group) => PositionOf(group) is { } position
        ? [.. Columns.Select(column => column.Scales.Count == 0 ? null : column.Scales[position])]
        : new Scale?[Columns.Count];

    private static IEnumerable<ArraySegment<double>> TrainingRows(Problem problem, int position) =>
        problem.Table.Groups.Zip(
            problem.Splits, (group, rows) => new ArraySegment<double>(group.Columns[position], 0, rows.Validation));

    private static ColumnSummary[] Summaries(Problem problem, int position) =>
        [.. TrainingRows(problem, position).Select(rows => ColumnSummary.Of(rows, problem.Protocol.Fill))];

    private static InputColumn Unscaled(InputColumn column, ColumnSummary[] groups) =>
        column with { Pooled = new Scale(Center: 0, Unit: 1, groups.Aggregate(ColumnSummary.Pool).Mean, Constant: false) };

    private static InputColumn Scaled(InputColumn column, ColumnSummary[] groups, Scaler scaler, double largestTarget)
    {
        var (pooled, isTarget) = (groups.Aggregate(ColumnSummary.Pool), column.Role == ColumnRole.Target);

        // Scaled by itself, a group's constant (a store's floor area, say) would read the same in every group.
        var shared = !isTarget && groups.Any(group => group.Count > 0 && group.Constant);
        return column with
        {
            Pooled = ScaleOf(pooled),
            Scales = shared ? [] : [.. groups.Select(group => group.Count == 0 ? default(Scale?) : ScaleOf(group))],
        };

        Scale ScaleOf(ColumnSummary values)
        {
            var unit = pooled.Constant ? 0 : Unit(values) > 0 ? Unit(values) : Unit(pooled);
            return new Scale(scaler == Scaler.ZScore ? values.Mean : 0, unit, values.Mean, values.Constant);
        }

        double Unit(ColumnSummary values) => scaler switch
        {
            Scaler.ZScore => values.Deviation,
            Scaler.GlobalMax when isTarget => largestTarget,
            _ => values.Magnitude,
        };
    }

    private static InputColumn Logarithmic(InputColumn column, ColumnSummary[] groups, Problem problem)
    {
        var (plain, pooled) = (Scaled(column, groups, Scaler.ZScore, largestTarget: 0), groups.Aggregate(ColumnSummary.Pool));
        var rows = TrainingRows(problem, column.Position).Select(own => own.Select(problem.Observed)).ToList();
        return pooled.Constant ? plain : column with
        {
            Pooled = Scale.Logarithmic(rows.SelectMany(own => own), pooled),
            Scales = [.. groups.Select((group, i) => group.Constant ? plain.Scales[i] : Scale.Logarithmic(rows[i], group))],
        };
    }

    private static string[] FrequentLabels(Problem problem, int position)
    {
        var labels = problem.Table.Schema.Columns[position].Labels;
        return
        [
            .. TrainingRows(problem, position)
                .SelectMany(codes => codes)
                .Where(code => !double.IsNaN(code))
                .CountBy(code => labels[(int)code])
                .OrderByDescending(label => label.Value)
                .ThenBy(label => label.Key, StringComparer.Ordinal)
                .Take(MostLabels)
                .Select(label => label.Key),
        ];
    }

    /// <summary>Which of <see cref="FeatureLayout"/>'s counts a column adds to.</summary>
    private static int Section(InputColumn column) => (column.Role, column.Kind) switch
    {
        (ColumnRole.Target, _) => 0,
        (ColumnRole.Past, ColumnKind.Number) => 1,
        (ColumnRole.Past, _) => 2,
        (_, ColumnKind.Category) => 3,
        _ => 4,
    };

    private static int Features(IEnumerable<InputColumn> columns, int section) =>
        columns.Where(column => Section(column) == section).Sum(column => column.Features);
}

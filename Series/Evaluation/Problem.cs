using Almanac.Series.Intervals;
using Almanac.Series.Seasons;
using Almanac.Series.Tables;

namespace Almanac.Series.Evaluation;

/// <summary>A table under a protocol: its parts, and the origins on which every trial of a search is scored.</summary>
internal sealed class Problem
{
    /// <summary>The default stride keeps a part to about this many forecast values.</summary>
    private const long AmpleValues = 500_000;

    /// <summary>A sample has at least the first many origins, and up to the second while they hold no more values than the third.</summary>
    private const int FewestOrigins = 24, AmpleOrigins = 200, MostValues = 3_000_000;

    private const int OriginsAGroup = 4;

    /// <exception cref="InputException">The protocol is wrong, or leaves a part with nothing to score.</exception>
    public Problem(Table table, Protocol protocol)
    {
        (Table, Protocol, Targets) = (table, protocol, table.Schema.Targets);
        RequirePositive("--horizon", Horizon.Length);
        RequirePositive("--stride", protocol.Stride ?? 1);

        RequirePositive("--warm-up", protocol.WarmUp);
        var column = protocol switch
        {
            { SplitColumn: null } => null,
            { Split: null } => new SplitColumn(table.Schema, protocol.SplitColumn),
            _ => throw new InputException("Give --split or --split-column, not both."),
        };
        var split = protocol.Split is null ? Split.Default(Horizon) : Split.Parse(protocol.Split, table.Schema.Grid);
        Func<SeriesGroup, int, GroupSplit> divide = column is null ? split.Of : column.Of;
        Splits = [.. table.Groups.Select(group => divide(group, group.HistoryLength(Targets)))];
        Inputs = [.. Enumerable.Range(0, table.Schema.Columns.Count).Where(position => position != column?.Position)];
        RequireRows();

        var periods = Periods.Find(table, [.. Splits.Select(rows => rows.Validation)]);
        Shape = new ProblemShape(Horizon)
        {
            Groups = table.Groups.Count,
            Targets = Targets.Length,
            PastCovariates = table.Schema.Positions(ColumnRole.Past).Intersect(Inputs).Count(),
            KnownCovariates = table.Schema.Positions(ColumnRole.Known).Intersect(Inputs).Count(),
            TrainingRows = Splits.Max(rows => rows.Validation),
            TotalTrainingRows = Splits.Sum(rows => (long)rows.Validation),
            HasBinaryTargets = Metrics.HasBinaryTargets(this),
            Periods = periods,
            Cycles = Cycle.Of(table.Schema.Grid, Splits.Max(rows => rows.Validation), periods),
            IsNeverNegative = table.Groups.Zip(Splits).All(pair =>
                Targets.All(target => !pair.First.Columns[target].Take(pair.Second.Validation).Any(value => value < 0))),
        };
        Stride = protocol.Stride ?? DefaultStride();
        (ValidationOrigins, TestOrigins) = (ScoredOrigins(Part.Validation), ScoredOrigins(Part.Test));
        (Yardsticks, Floors) = (new Yardsticks(this), new Floors(table, (_, _) => protocol.AllowsNegative));
        Shape = Shape with
        {
            ScoredOrigins = ValidationOrigins.Length + TestOrigins.Length,
            ValidationHorizons = ValidationOrigins.GroupBy(origin => origin.Group, origin => origin.Row).Sum(Horizon.CoveredFrom),
            Metric = Metrics.Choose(this),
        };
    }

    private Problem(Problem scored, Func<GroupSplit, GroupSplit> move)
    {
        (Table, Protocol, Targets, Inputs) = (scored.Table, scored.Protocol, scored.Targets, scored.Inputs);
        (Stride, Yardsticks, Floors, Splits) = (scored.Stride, scored.Yardsticks, scored.Floors, [.. scored.Splits.Select(move)]);
        (ValidationOrigins, TestOrigins) = (Origins(Part.Validation, Stride, Protocol.WarmUp - 1), []);
        Shape = scored.Shape with
        {
            TrainingRows = Splits.Max(rows => rows.Validation),
            TotalTrainingRows = Splits.Sum(rows => (long)rows.Validation),
            ScoredOrigins = ValidationOrigins.Length,
        };
    }

    public Table Table { get; }

    public Protocol Protocol { get; }

    public Horizon Horizon => Protocol.Horizon;

    /// <summary>The positions of the targets among the table's columns.</summary>
    public int[] Targets { get; }

    /// <summary>The positions of the columns that models may read: all but the split's own.</summary>
    public int[] Inputs { get; }

    public IReadOnlyList<GroupSplit> Splits { get; }

    public ProblemShape Shape { get; }

    public int Stride { get; }

    public Origin[] ValidationOrigins { get; }

    public Origin[] TestOrigins { get; }

    public Yardsticks Yardsticks { get; }

    public Floors Floors { get; }

    /// <summary>The metric that ranks trials and picks each one's best epoch.</summary>
    public string Metric => Shape.Metric;

    /// <summary>A target's value, or NaN where it is neither trained on nor scored.</summary>
    public double Truth(int group, int target, int row) => Observed(Table.Groups[group].Columns[Targets[target]][row]);

    public double Observed(double value) => double.IsNaN(value) && Protocol.Fill == Fill.Zero ? 0 : value;

    /// <summary>
    /// Every origin whose forecast rows are training rows, one at least with a value, and that has
    /// <paramref name="history"/> rows up to and including itself.
    /// </summary>
    public Origin[] TrainingOrigins(int history) => Origins(Part.Training, stride: 1, earliest: Math.Max(history, 1) - 1);

    /// <summary>For the model that is served: every row is a training row, and there is nothing to score.</summary>
    public Problem WithAllRows() => new(this, rows => new GroupSplit(rows.End, rows.End, rows.End));

    /// <summary>
    /// A rehearsal of <see cref="WithAllRows"/> that sees no test row: the first half of validation is trained on too, and the
    /// second half is scored. That may be too short to hold an origin.
    /// </summary>
    public Problem WithHalfOfValidation() => new(this, rows => new GroupSplit((rows.Validation + rows.Test) / 2, rows.Test, rows.Test));

    /// <summary>
    /// How far apart to take some of so many origins, to keep about so many forecast values. It shares no factor with a period, which
    /// would pick only some hours of the day.
    /// </summary>
    public int StrideFor(long origins, long values)
    {
        var width = (long)Horizon.Steps * Targets.Length;
        var wanted = Math.Max(values / width, Math.Clamp(MostValues / width, FewestOrigins, AmpleOrigins));
        var stride = (int)Math.Max(1, origins / Math.Max(wanted, (long)OriginsAGroup * Shape.Groups));
        while (Shape.Periods.Any(period => System.Numerics.BigInteger.GreatestCommonDivisor(period, stride) != 1))
        {
            stride++;
        }

        return stride;
    }

    private static void RequirePositive(string option, int value)
    {
        if (value < 1)
        {
            throw new InputException($"{option} is {value}; it must be 1 or more.");
        }
    }

    private void RequireRows()
    {
        var longest = Splits.Max(rows => rows.End);
        var given = Protocol.Split is { } points ? $"--split {points}" : Protocol.SplitColumn is { } name ? $"--split-column {name}" : null;
        if (given is null && longest < Split.RowsNeeded(Horizon))
        {
            throw new InputException(
                $"Too few rows to train, validate and test at horizon {Horizon.Length}: " +
                $"needs {Split.RowsNeeded(Horizon)}, has {longest}. Give more rows or a shorter --horizon.");
        }

        foreach (var part in Enum.GetValues<Part>())
        {
            var needed = part == Part.Training ? Horizon.Length + 1L : Horizon.Steps;
            var has = Splits.Max(rows => rows.Rows(part).End - rows.Rows(part).First);
            if (has < needed)
            {
                throw new InputException(
                    $"Too few rows in the {Name(part)} part of {given} at horizon {Horizon.Length}: " +
                    $"needs {needed}, has {has} (of {longest} in all).");
            }
        }
    }

    private int DefaultStride() =>
        StrideFor(Splits.Sum(rows => (long)Math.Max(0, rows.Test - rows.Validation - Horizon.Steps + 1)), AmpleValues);

    private Origin[] ScoredOrigins(Part part) => Origins(part, Stride, earliest: Protocol.WarmUp - 1) is { Length: > 0 } origins
        ? origins
        : throw new InputException($"The {Name(part)} part has no target values to score. Choose other parts with --split.");

    private Origin[] Origins(Part part, int stride, int earliest)
    {
        var origins = new List<Origin>();
        for (var group = 0; group < Splits.Count; group++)
        {
            var (first, end) = Splits[group].Rows(part);
            for (long row = first - Horizon.FirstStep; row + Horizon.Length < end; row += stride)
            {
                if (row >= earliest && HasTruth(group, (int)row))
                {
                    origins.Add(new Origin(group, (int)row));
                }
            }
        }

        return [.. origins];
    }

    private bool HasTruth(int group, int origin)
    {
        for (var target = 0; target < Targets.Length; target++)
        {
            for (var step = Horizon.FirstStep; step <= Horizon.Length; step++)
            {
                if (!double.IsNaN(Truth(group, target, origin + step)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static string Name(Part part) => part.ToString().ToLowerInvariant();
}

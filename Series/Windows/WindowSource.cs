using System.Runtime.CompilerServices;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;

namespace Almanac.Series.Windows;

/// <summary>A table as a model sees it: the windows around any origin, gathered when asked for. Safe to share.</summary>
internal sealed class WindowSource
{
    private static readonly ConditionalWeakTable<Problem, WindowSource> LastUsed = [];

    private readonly Table table;
    private readonly Scale?[][] ownScales;
    private readonly FeatureMatrix?[] matrices;
    private readonly int[]?[] places;
    private WindowSource? withCalendar;

    /// <exception cref="InputException">The table's columns are not those that the transform was fitted on.</exception>
    public WindowSource(Table table, InputTransform transform, Horizon horizon)
    {
        RequireColumns(table.Schema, transform);
        (this.table, Transform, Horizon, Layout) = (table, transform, horizon, transform.Layout);
        ownScales = [.. table.Groups.Select(group => transform.OwnScales(group.Id))];
        (matrices, places) = (new FeatureMatrix?[table.Groups.Count], new int[]?[table.Groups.Count]);
    }

    private WindowSource(WindowSource plain, CalendarFeatures calendar)
    {
        (table, Transform, Horizon, ownScales, places) = (plain.table, plain.Transform, plain.Horizon, plain.ownScales, plain.places);
        (Calendar, Layout, matrices, withCalendar) = (calendar, plain.Layout.With(calendar), new FeatureMatrix?[plain.Groups], this);
    }

    public InputTransform Transform { get; }

    /// <summary>Null unless the rows end with the calendar's features.</summary>
    public CalendarFeatures? Calendar { get; }

    public Horizon Horizon { get; }

    public FeatureLayout Layout { get; }

    public Table Table => table;

    public int Groups => matrices.Length;

    /// <summary>
    /// The source that a problem's trials share. Only the last scaler's is kept, and no longer than the problem.
    /// </summary>
    public static WindowSource Of(Problem problem, Scaler scaler)
    {
        if (!LastUsed.TryGetValue(problem, out var source) || source.Transform.Scaler != scaler)
        {
            source = new WindowSource(problem.Table, InputTransform.Fit(problem, scaler), problem.Horizon);
            LastUsed.AddOrUpdate(problem, source);
        }

        return source;
    }

    /// <summary>The same rows with the transform's cycles as further known numbers. Every call gives the same source.</summary>
    public WindowSource WithCalendar() => Volatile.Read(ref withCalendar) ?? AddCalendar();

    /// <summary>The scaled rows that end at the origin, as many as fit, laid out [row, feature].</summary>
    public void History(Origin origin, Range features, Span<float> into) => Matrix(origin.Group).CopyUpTo(origin.Row, features, into);

    /// <summary>The scaled known covariates of the forecast rows, laid out [step, feature].</summary>
    public void Known(Origin origin, Span<float> into) =>
        Matrix(origin.Group).CopyUpTo(origin.Row + Horizon.Length, ^Layout.Known.., into);

    /// <summary>The scaled targets of the forecast rows, laid out [step, target]. NaN masks those not to be trained on.</summary>
    public void Truths(Origin origin, Range targets, Span<float> into) =>
        Matrix(origin.Group).CopyObservedUpTo(origin.Row + Horizon.Length, targets, into);

    /// <summary>A target's filled rows from <paramref name="first"/> on, in its own units; NaN before its first value.</summary>
    public void Unscaled(Origin origin, int target, int first, Span<double> into)
    {
        var column = table.Groups[origin.Group].Columns[Transform.Columns[target].Position];
        GapFilling.Read(column.AsSpan(0, origin.Row + 1), Transform.Fill, first, into);
    }

    /// <summary>A target's latest value in its own units, or its training mean if it has had none.</summary>
    public double LastValue(Origin origin, int target)
    {
        var last = 0.0;
        Unscaled(origin, target, origin.Row, new Span<double>(ref last));
        return double.IsNaN(last) ? Scale(origin.Group, target).Mean : last;
    }

    /// <summary>A row's place in each of the transform's cycles, for any row from 0 to a horizon past the group's last.</summary>
    public ReadOnlySpan<int> Places(int group, int row) =>
        (Volatile.Read(ref places[group]) ?? Place(group)).AsSpan(row * Transform.Cycles.Count, Transform.Cycles.Count);

    public Scale Scale(int group, int target) => ownScales[group][target] ?? Transform.Columns[target].Pooled;

    /// <summary>Whether a target of this group had training values.</summary>
    public bool WasTrainedOn(int group, int target) => ownScales[group][target] is not null;

    public FeatureMatrix Matrix(int group) => Volatile.Read(ref matrices[group]) ?? Encode(group);

    private static void RequireColumns(Schema schema, InputTransform transform)
    {
        if (schema.Targets.Except(transform.Columns.Select(column => column.Position)).ToList() is [var extra, ..])
        {
            throw new InputException($"The model was not trained on the target '{schema.Columns[extra].Name}'.");
        }

        foreach (var wanted in transform.Columns)
        {
            var found = schema.Columns.ElementAtOrDefault(wanted.Position);
            if ((found?.Name, found?.Role, found?.Kind) != (wanted.Name, wanted.Role, wanted.Kind))
            {
                throw new InputException(
                    $"The columns are not those that the model was trained on: '{wanted.Name}' is missing or has changed.");
            }
        }
    }

    private int[] Place(int group) => LazyInitializer.EnsureInitialized(ref places[group], () =>
    [
        .. Enumerable.Range(0, table.Groups[group].Length + Horizon.Length)
            .SelectMany(_ => Transform.Cycles, (row, cycle) => cycle.PlaceOf(table.Schema.Grid, table.Groups[group].Start + row)),
    ]);

    private WindowSource AddCalendar() => LazyInitializer.EnsureInitialized(
        ref withCalendar, () => new CalendarFeatures(Transform.Cycles) is { Count: > 0 } calendar ? new(this, calendar) : this);

    private FeatureMatrix Encode(int group) => LazyInitializer.EnsureInitialized(ref matrices[group], () =>
    {
        var spare = Calendar is null ? default : (Calendar.Count, Horizon.Length);
        var matrix = new FeatureMatrix(table.Groups[group], table.Schema, Transform, ownScales[group], spare);
        if (Calendar is not null)
        {
            matrix.WriteCalendar(Calendar, row => Places(group, row));
        }

        return matrix;
    });
}

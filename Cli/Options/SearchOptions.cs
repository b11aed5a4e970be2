using System.CommandLine;
using System.Globalization;
using Almanac.Grains.Searches;
using static Almanac.Cli.Options.OptionKinds;

namespace Almanac.Cli.Options;

/// <summary>The options that say what to search for, and how.</summary>
internal static class SearchOptions
{
    public static readonly Option<int?> Horizon = Whole("--horizon", "Forecast steps 1 to N.", least: 1);

    public static readonly Option<int?> Slots = Whole("--slots", "Trials to run at a time. Default: one a core.", least: 1);

    public static readonly Option<DeviceChoice?> Device =
        Choice<DeviceChoice>("--device", "Where networks are trained. Default: auto, which is a GPU when one is free.");

    public static readonly Option<string[]> Levels =
        List("--levels", "The intervals' levels, as percentages, or none. Default: 80,95, and for a model those of its search.");

    private static readonly Option<bool> LastStepOnly = Flag("--last-step-only", "Forecast only step N.");
    private static readonly Option<string> SplitAt =
        Text("--split", "A,B", "Where validation and test begin: fractions, row numbers or times.");
    private static readonly Option<string> SplitColumn =
        Text("--split-column", "c", "A column that holds train, validation or test for each row or group.");
    private static readonly Option<int?> WarmUp =
        Whole("--warm-up", "Rows of each group that are not scored. Default: 1, or with --split-column the longest window set.", least: 1);
    private static readonly Option<GridChoice?> Grid =
        Choice<GridChoice>("--grid", "Each model's cheap grid, or its paper's with no budget.");
    private static readonly Option<int?> Repeats = Whole("--repeats", "Fit each trial under N seeds, and rank by the mean.", least: 1);
    private static readonly Option<int?> Stride = Whole("--stride", "Rows between scored origins.", least: 1);
    private static readonly Option<string[]> Models = List("--models", "Run just these models.");
    private static readonly Option<string[]> Set =
        Repeated("--set", "[model.]key=v1,v2", "Grid values, or a range as low..high. The search then covers just the keys set.");
    private static readonly Option<SamplerChoice?> Sampler =
        Choice<SamplerChoice>("--sampler", "How trials are chosen. Default: auto; grid with --set, --models or no budget; tpe for ranges.");
    private static readonly Option<PrunerChoice?> Pruner =
        Choice<PrunerChoice>("--pruner", "How poor networks are stopped early. Default: none.");
    private static readonly Option<bool?> Ensemble =
        Switch("--ensemble", "Mix the best trials into one more. Default: only without --models, --trials, --sampler and a grid.");
    private static readonly Option<bool?> Refit = Switch("--refit", "Let the winner learn from all rows. Default: unless a grid is given.");
    private static readonly Option<bool> AllowNegative = Flag("--allow-negative", "Let series that were never negative go below zero.");
    private static readonly Option<int?> Trials = Whole("--trials", "Run no more than N trials.", least: 1);
    private static readonly Option<string> Metric = Text(
        "--metric", "M", "Rank by mase (the default), rmse, mae, mse, rse, rae, corr or smape; 0/1 targets by nll, f1, precision, recall.");
    private static readonly Option<ScoreScale?> Scale =
        Choice<ScoreScale>("--score-scale", "Score in the data's units, or in training z-units.");
    private static readonly Option<int?> Priority = Whole("--priority", "Higher priorities get free slots first. Default: 0.");
    private static readonly Option<int?> Seed = Whole("--seed", "The same seed gives the same scores. Default: 0.");

    private static readonly Option<TimeSpan?> Budget = Parsed<TimeSpan>(
        "--budget",
        "90s",
        "How long to search, or none. Default: 1m, and none with --set, --grid paper or --trials.",
        BudgetText.Rule,
        BudgetText.Parse);

    public static Option[] All =>
    [
        Horizon, LastStepOnly, SplitAt, SplitColumn, WarmUp, Stride, Models, Set, Grid, Sampler, Pruner, Trials, Budget, Ensemble, Refit,
        Metric, Scale, Levels, AllowNegative, Seed, Repeats, Slots, Priority, Device,
    ];

    public static SearchSettings Read(ParseResult given) => new()
    {
        Horizon = given.GetValue(Horizon) ?? throw new InputException("Say how many steps to forecast, with --horizon N."),
        LastStepOnly = given.GetValue(LastStepOnly),
        Split = given.GetValue(SplitAt),
        SplitColumn = given.GetValue(SplitColumn),
        WarmUp = given.GetValue(WarmUp),
        Grid = given.GetValue(Grid) ?? default,
        Repeats = given.GetValue(Repeats) ?? 1,
        Stride = given.GetValue(Stride),
        Fill = given.GetValue(ReadingOptions.Fill),
        Metric = given.GetValue(Metric),
        ScoreScale = given.GetValue(Scale) ?? default,
        Models = given.GetValue(Models) ?? [],
        Set = (given.GetValue(Set) ?? []).Select(Axis).GroupBy(axis => axis.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(key => key.Key, IReadOnlyList<ParameterValue> (key) => [.. key.SelectMany(axis => axis.Values)]),
        Sampler = given.GetValue(Sampler),
        Pruner = given.GetValue(Pruner) ?? default,
        Ensemble = given.GetValue(Ensemble),
        Refit = given.GetValue(Refit),
        Levels = ReadLevels(given) ?? Series.Intervals.Levels.Usual,
        AllowNegative = given.GetValue(AllowNegative),
        Trials = given.GetValue(Trials),
        Budget = given.GetValue(Budget),
        Seed = given.GetValue(Seed) ?? 0,
        Slots = given.GetValue(Slots),
        Priority = given.GetValue(Priority) ?? 0,
        Device = given.GetValue(Device) ?? default,

        // A cluster carries on without its client; the home folder's silo is this very process.
        Resume = true,
        PauseWhenUnwatched = !ClusterOptions.IsRemote(given),
    };

    /// <summary>Null when none are given.</summary>
    public static IReadOnlyList<double>? ReadLevels(ParseResult given) => given.GetResult(Levels) is null ? null :
    [
        .. given.GetRequiredValue(Levels).Where(text => text != "none").Select(text =>
            double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out var level) && double.IsFinite(level)
                ? level
                : throw new InputException($"--levels has '{text}'; it takes percentages, such as 80,95.")),
    ];

    private static (string Key, IEnumerable<ParameterValue> Values) Axis(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, var values]
            ? (key, Split(values).Select(value => (ParameterValue)value))
            : throw new InputException($"--set is '{text}'; it must be a key and its values, such as hidden=32,64.");
}

using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Tuning;
using TorchSharp;

namespace Almanac.Models.Tests;

/// <summary>What every model of the catalogue must do.</summary>
public class ConformanceTests
{
    public static TheoryData<string> Models => Named(_ => true);

    public static TheoryData<string> Learners => Named(model => model.Kind != ModelKind.Baseline);

    /// <summary>Smoothing reads whatever rows there are: its window is only a limit.</summary>
    public static TheoryData<string> LearningFromWindows =>
        Named(model => model.Kind != ModelKind.Baseline && model is not Smoothing.SmoothingModel);

    public static TheoryData<string> Networks => Named(model => model.Kind == ModelKind.Network);

    public static TheoryData<string> ReadingPast => Named(model => model.Covariates.HasFlag(Covariates.Past));

    public static TheoryData<string> ReadingKnown => Named(model => model.Covariates.HasFlag(Covariates.Known));

    public static MatrixTheoryData<string, bool> InBothModes => new(Catalogue.All.Select(model => model.Name), [false, true]);

    [Theory]
    [MemberData(nameof(InBothModes))]
    public void Learns_a_known_signal_unless_it_is_a_baseline(string model, bool lastStepOnly)
    {
        var problem = Tables.Waves().Under(lastStepOnly: lastStepOnly);
        var share = problem.Run(model, "epochs=12 learning-rate=0.02 lambda=0.1").Test["mae"] / problem.Run("naive").Test["mae"];
        Assert.InRange(share.Value, 0, Catalogue.Find(model).Kind == ModelKind.Baseline ? 1 : 0.15);
    }

    [Theory]
    [MemberData(nameof(ReadingPast))]
    public void Learns_from_a_past_covariate(string model) => AssertLearnsFrom(model, ColumnRole.Past, lead: 1);

    [Theory]
    [MemberData(nameof(ReadingKnown))]
    public void Learns_from_the_known_covariates_of_the_forecast_rows(string model) =>
        AssertLearnsFrom(model, ColumnRole.Known, lead: 0);

    [Theory]
    [MemberData(nameof(Models))]
    public async Task One_seed_gives_one_result_alone_or_beside_another_trial(string model)
    {
        var problem = Tables.Shops().Under();
        var spec = problem.Spec(model);
        var alone = problem.Run(spec);

        // The two take their steps in turn, so that any shared generator would show.
        using var turns = new Barrier(2);
        var pair = await Task.WhenAll(Beside(spec), Beside(spec with { Seed = 8 }));
        Trials.AssertSame(alone, pair[0]);
        Assert.Equal(!Catalogue.Find(model).IsRandom, pair[0].ModelFile.SequenceEqual(pair[1].ModelFile));

        Task<TrialResult> Beside(TrialSpec trial) => Task.Factory.StartNew(
            () =>
            {
                try
                {
                    return problem.Run(trial, new ScriptedHost(_ =>
                    {
                        turns.SignalAndWait();
                        return TrainingSignal.Continue;
                    }));
                }
                finally
                {
                    turns.RemoveParticipant();
                }
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    [Theory]
    [MemberData(nameof(InBothModes))]
    public void The_saved_model_serves_from_the_newest_rows_what_was_scored(string model, bool lastStepOnly)
    {
        var problem = Tables.Shops().Under(lastStepOnly: lastStepOnly, fill: Fill.Linear);
        var trial = new Trial(problem.Spec(model), problem, new ScriptedHost());
        using var fitted = Catalogue.Find(model).Fit(trial).Forecaster;
        using var predictor = ModelFile.Load(problem.Run(model).ModelFile);
        Assert.Equal(problem.Horizon, predictor.Horizon);

        // Serving starts from a row that has a target value.
        Origin[] origins =
        [
            .. problem.ValidationOrigins.Concat(problem.TestOrigins)
                .Where(origin =>
                    Enumerable.Range(0, 2).Any(target => !double.IsNaN(problem.Truth(origin.Group, target, origin.Row)))),
        ];
        var scored = new double[origins.Length * problem.Horizon.Steps * 2];
        fitted.ForecastAny(trial.Source, origins, scored);
        problem.Floors.Raise(origins, scored);
        var newest = origins.Select(origin => problem.Table.AsOf(origin).Groups[0].Newest(predictor.Lookback, problem.Targets));
        Trials.AssertClose(scored, predictor.Forecast(problem.Table with { Groups = [.. newest] }), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Serves_new_groups_and_new_labels_from_many_threads(string model)
    {
        var shops = Tables.Shops();
        using var predictor = ModelFile.Load(shops.Under().Run(model).ModelFile);
        var recent = Tables.Of(
            [.. shops.Schema.Columns.Select(column => column with { Labels = [.. column.Labels, "unseen"] })],
            new SeriesGroup("opened", 0, [[1], [9], [2], [4], [double.NaN], [2]]),
            new SeriesGroup("planned", 0, [[1], [double.NaN], [2], [double.NaN], [double.NaN], [2]]),
            shops.Groups[1]);

        var expected = predictor.Forecast(recent);
        Assert.Equal([9, 4, 9, 4, 9, 4], expected[..6]);
        Assert.All(expected, value => Assert.True(double.IsFinite(value)));
        Trials.AssertClose(predictor.Forecast(shops)[6..12], expected[12..], 1e-5);
        Parallel.For(0, 16, _ => Assert.Equal(expected, predictor.Forecast(recent)));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void A_resumed_trial_equals_an_uninterrupted_one(string model)
    {
        var (problem, host) = (Tables.Shops().Under(), new ScriptedHost(_ => TrainingSignal.Checkpoint));
        var spec = problem.Spec(model, "epochs=3 decay=exponential");
        var whole = problem.Run(spec);
        Trials.AssertSame(whole, problem.Run(spec, host));

        // At the start, inside the first epoch, between two epochs, and inside the last.
        foreach (var poll in new[] { 0, 1, host.Polls / 3, host.Polls - 1 })
        {
            var suspending = ScriptedHost.Signalling(TrainingSignal.Suspend, poll);
            Assert.Null(problem.Run(spec, suspending));
            Trials.AssertSame(whole, problem.Run(spec with { Checkpoint = Assert.Single(suspending.Checkpoints) }));
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Refitted_on_all_rows_it_saves_loads_and_forecasts(string model)
    {
        // The rows after the table's last are known from a longer one.
        var (problem, longer) = (Tables.Waves(240).Under(), Tables.Waves(243).Groups[0].Columns);
        var refitted = new Refits(problem, model, "epochs=6 learning-rate=0.02 lambda=0.1").Run();
        double Error(double[] forecast) => forecast.Select((value, i) => Math.Abs(value - longer[i % 2][240 + i / 2])).Average();

        var forecast = refitted.Forecast(problem.Table);
        Assert.Equal(6, forecast.Count(double.IsFinite));
        var share = Error(forecast) / Error(problem.Run("naive").Forecast(problem.Table));
        Assert.InRange(share, 0, Catalogue.Find(model).Kind == ModelKind.Baseline ? 1.5 : 0.5);
        Assert.Equal(18, new Refits(Tables.Shops().Under(), model).Run().Forecast(Tables.Shops()).Count(double.IsFinite));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void Told_to_finish_at_once_it_still_gives_a_model(string model)
    {
        var (problem, host) = (Tables.Waves().Under(), ScriptedHost.Signalling(TrainingSignal.Finish, 1));
        var result = problem.Run(model, host: host);
        Assert.Equal(2, host.Polls);
        Assert.InRange(result.Validation["mae"].Value, 0, 1.5 * problem.Run("naive").Validation["mae"].Value);
        Assert.Equal(6, result.Forecast(problem.Table).Count(double.IsFinite));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Leaks_no_tensor_however_it_ends(string model)
    {
        var problem = Tables.Shops().Under();
        var before = DisposeScopeManager.Statistics.ThreadTotalLiveCount;
        problem.Run(model).Forecast(problem.Table);
        var suspending = ScriptedHost.Signalling(TrainingSignal.Suspend, 2);
        problem.Run(model, host: suspending);
        problem.Run(problem.Spec(model) with { Checkpoint = suspending.Checkpoints.FirstOrDefault(), Accumulation = 2 });
        var abandoning = new ScriptedHost(poll => poll < 2 ? TrainingSignal.Continue : throw new OperationCanceledException());
        Assert.True(Record.Exception(() => problem.Run(model, host: abandoning)) is null or OperationCanceledException);
        Assert.Equal(before, DisposeScopeManager.Statistics.ThreadTotalLiveCount);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Test_rows_change_no_weight_and_no_validation_score(string model)
    {
        var problem = Tables.Shops().Under(fill: Fill.Linear);
        var changed = problem.Table.Change(
            (group, column, row, value) => row < problem.Splits[group].Test ? value : Other(column, value));
        var (first, second) = (problem.Run(model), changed.Under(fill: Fill.Linear).Run(model));
        Assert.Equal(WithoutIntervals(first), WithoutIntervals(second));
        Assert.Equal(first.Validation, second.Validation);
        Assert.NotEqual(first.Test["mae"], second.Test["mae"]);

        // The intervals that are served take in the test errors too.
        static byte[] WithoutIntervals(TrialResult result) => (ModelFile.Read(result.ModelFile) with { Calibration = null }).Pack();
    }

    [Theory]
    [MemberData(nameof(InBothModes))]
    public void Rows_after_an_origin_do_not_change_its_forecast(string model, bool linear)
    {
        var problem = Tables.Shops().Under(fill: linear ? Fill.Linear : Fill.Previous);
        var trial = new Trial(problem.Spec(model), problem, new ScriptedHost());
        using var fitted = Catalogue.Find(model).Fit(trial).Forecaster;
        foreach (var origin in problem.ValidationOrigins)
        {
            var changed = problem.Table.Change((_, column, row, value) =>
                row <= origin.Row + (column.Role == ColumnRole.Known ? problem.Horizon.Length : 0)
                    ? value
                    : Other(column, value));
            var (expected, actual) = (new double[6], new double[6]);
            fitted.Forecast(trial.Source, [origin], expected);
            fitted.Forecast(new(changed, trial.Source.Transform, problem.Horizon), [origin], actual);
            Assert.Equal(expected, actual);
        }
    }

    [Theory]
    [MemberData(nameof(InBothModes))]
    public void A_constant_series_forecasts_its_constant(string model, bool alone)
    {
        var constant = Tables.Rows(240, t => t % 7 == 3 ? double.NaN : 0.1);
        var table = alone ? Tables.Wide(constant) : Tables.Wide(constant, Tables.Waves().Groups[0].Columns[0]);
        foreach (var scaler in Scaling.Parameter.Choices)
        {
            var forecast = table.Under(fill: Fill.Linear).Run(model, $"scaler={scaler}").Forecast(table);
            Assert.Equal([0.1, 0.1, 0.1], forecast.Where((_, i) => alone || i % 2 == 0));
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Forecasts_of_binary_targets_are_probabilities(string model)
    {
        var (keys, isNetwork) = (Tables.Keys(), Catalogue.Find(model).Kind == ModelKind.Network);
        var result = keys.Under().Run(model, "learning-rate=0.03");
        Assert.True(double.IsFinite(result.Test["nll"].Value));
        Assert.All(result.Forecast(keys), value => Assert.InRange(value, isNetwork ? double.Epsilon : 0, 1));
        Assert.All(result.Forecast(keys.Change((_, _, _, value) => 5 * value - 2)), value => Assert.InRange(value, 0, 1));
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_network_learns_which_key_sounds_next(string model)
    {
        var keys = Tables.Keys() with { Groups = [Tables.Keys().Groups[0].Slice(0, 159)] };
        var result = keys.Under().Run(model, "epochs=10 batch=8 learning-rate=0.03 dropout=0 weight-decay=0");

        // Knowing how often each key sounds scores 0.44, one of the three being silent.
        Assert.InRange(result.Test["nll"].Value, 0, 0.07);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_network_runs_in_double_precision_too(string model)
    {
        var problem = Tables.Shops().Under();

        // Absolute errors' gradients can cancel exactly, and Adam would magnify what float32 leaves of them.
        var spec = problem.Spec(model, "loss=l2");
        var (single, twice) = (problem.Run(spec), problem.Run(spec with { DoublePrecision = true }));
        Assert.All(twice.Weights().Values, array => Assert.True(array.IsDouble));
        Assert.All(single.Weights().Values, array => Assert.False(array.IsDouble));
        Trials.AssertClose(single.Forecast(problem.Table), twice.Forecast(problem.Table), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_batch_taken_in_pieces_trains_as_a_whole_one(string model)
    {
        var problem = Tables.Shops().Under();
        var spec = problem.Spec(model, "dropout=0.3") with { DoublePrecision = true };
        var (whole, pieces) = (problem.Run(spec), problem.Run(spec with { Accumulation = 3 }));
        Trials.AssertClose(whole.FlatWeights(), pieces.FlatWeights(), 1e-7);

        // Sums taken in another order round differently, which shows that the batch was really cut. Under batch norm it never is.
        var normalised = whole.Weights().Keys.Any(name => name.Contains(".norm.", StringComparison.Ordinal));
        Assert.Equal(normalised, whole.FlatWeights().SequenceEqual(pieces.FlatWeights()));
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_window_too_big_for_memory_is_refused_beforehand(string name)
    {
        var model = Catalogue.Find(name);
        var shape = new ProblemShape(new(24, false)) { Targets = 100, TrainingRows = 5_000_000, TotalTrainingRows = 5_000_000 };
        var reason = model.WhyUnfit(model.Complete(Trials.Settings(model, "window=1000000"), shape), shape);
        Assert.Matches(@"^Too little room .*: needs \d+, has \d+", reason);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_defaults_fit_the_fewest_rows_that_a_problem_can_have(string name)
    {
        var (model, problem) =
            (Catalogue.Find(name), new Problem(Tables.Wide([1, 3, 2, 5, 4, 6, 8]), new Protocol(new(2, false))));
        var result = problem.Run(new TrialSpec(name, model.Complete(Configuration.Empty, problem.Shape), 1));
        Assert.InRange(result.Test["mae"].Value, 0, 10);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Any_one_parameter_can_be_set_alone(string name)
    {
        var (model, problem) = (Catalogue.Find(name), Tables.Waves(120).Under());
        foreach (var parameter in model.Parameters)
        {
            IEnumerable<ParameterValue> values = parameter switch
            {
                IntParameter whole => [whole.Min, Math.Min(whole.Max, 40)],
                RealParameter real => [real.Min],
                ChoiceParameter choice => choice.Choices.Except([TrainingParameters.CrossEntropy]).Select(word => (ParameterValue)word),
                _ => [true, false],
            };
            foreach (var value in values)
            {
                var configuration = model.Complete(Configuration.Empty.With(parameter.Name, value), problem.Shape);
                Assert.Equal(value, configuration.Values[parameter.Name]);
                var result =
                    problem.Run(new TrialSpec(name, configuration, 1), ScriptedHost.Signalling(TrainingSignal.Finish, 2));
                Assert.NotNull(result.Test["mae"]);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_default_grid_is_small_and_fits_long_short_and_wide_data(string name)
    {
        var model = Catalogue.Find(name);
        foreach (var (rows, targets) in new[] { (60, 1), (30_000, 3), (10_526, 862) })
        {
            var shape = new ProblemShape(new(24, false)) { TrainingRows = rows, TotalTrainingRows = rows };
            shape = shape with { Targets = targets, Periods = [24] };
            var grid = model.DefaultGrid(shape);
            Assert.InRange(grid.Count, 1, 8);
            for (var point = 0; point < grid.Count; point++)
            {
                var configuration = model.Complete(grid[point], shape);
                Assert.All(model.Parameters, parameter => Assert.NotNull(parameter.Accept(configuration.Values[parameter.Name])));
                Assert.Null(model.WhyUnfit(configuration, shape));
            }
        }
    }

    [Theory]
    [MemberData(nameof(LearningFromWindows))]
    public void Too_long_a_window_is_refused_with_the_numbers(string model) => Assert.Contains(
        "needs 203, has 144", Assert.Throws<TrialFailedException>(() => Tables.Waves().Under().Run(model, "window=200")).Message);

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_network_has_the_shared_parameters(string model) => Assert.Superset(
        new HashSet<string> { "window", "epochs", "patience", "batch", "learning-rate", "hidden" },
        Catalogue.Find(model).Parameters.Select(parameter => parameter.Name).ToHashSet());

    private static TheoryData<string> Named(Func<Model, bool> wanted) =>
        [.. Catalogue.All.Where(wanted).Select(model => model.Name)];

    private static double Other(Column column, double value) => column.Kind == ColumnKind.Category ? 1 - value : 3 * value + 100;

    /// <summary>The target is noise that only the covariate gives away. Without it, the best MAE is 0.25.</summary>
    private static void AssertLearnsFrom(string model, ColumnRole role, int lead)
    {
        var random = new Random(2);
        var noise = Tables.Rows(401, _ => random.NextDouble());
        var table = Tables.Of(
            [Tables.Number("y"), Tables.Number("x", role)], new SeriesGroup(null, 0, [noise[..400], noise[lead..][..400]]));
        var result = table.Under(horizon: 1).Run(model, "window=3 epochs=15 learning-rate=0.03 dropout=0 weight-decay=0 lambda=0.1");
        Assert.InRange(result.Test["mae"].Value, 0, 0.06);
    }
}

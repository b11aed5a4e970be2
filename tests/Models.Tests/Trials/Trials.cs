using Almanac.Models.Files;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Tuning;

namespace Almanac.Models.Tests;

internal static class Trials
{
    /// <summary>Small enough for any network to train in a moment.</summary>
    private const string Small = "window=16 period=8 hidden=6 epochs=2 batch=32 trees=4";

    /// <summary>Reads "key=value key=value". A later value of a key wins, and keys that the model lacks are left out.</summary>
    public static Configuration Settings(Model model, string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('='))
        .Aggregate(Configuration.Empty, (chosen, pair) =>
            model.Parameters.FirstOrDefault(known => known.Name == pair[0]) is { } parameter
                ? chosen.With(pair[0], parameter.Accept(pair[1]).Value)
                : chosen);

    public static TrialSpec Spec(this Problem problem, string name, string settings = "")
    {
        // These call libtorch many times for each row, so the window sets their cost however small the layers are.
        var (model, shorter) = (Catalogue.Find(name), name is "da-rnn" or "rnn-a" or "rnn-pi" ? "window=5" : "");
        return new(name, model.Complete(Settings(model, $"{Small} {shorter} {settings}"), problem.Shape), Seed: 7);
    }

    public static TrialResult Run(this Problem problem, TrialSpec spec, ITrialHost host = null) =>
        TrialRunner.Run(spec, problem, host ?? new ScriptedHost());

    public static TrialResult Run(this Problem problem, string name, string settings = "", ITrialHost host = null) =>
        problem.Run(problem.Spec(name, settings), host);

    public static double[] Forecast(this TrialResult result, Table recent)
    {
        using var predictor = ModelFile.Load(result.ModelFile);
        return predictor.Forecast(recent);
    }

    public static IReadOnlyList<Attention> Explain(this TrialResult result, Table recent)
    {
        using var predictor = ModelFile.Load(result.ModelFile);
        return predictor.Explain(recent);
    }

    public static IReadOnlyDictionary<string, StoredArray> Weights(this TrialResult result) => ModelFile.Read(result.ModelFile).Weights;

    public static double[] FlatWeights(this TrialResult result) =>
        [.. result.Weights().Where(array => array.Key != NetworkForecaster.StepsName).SelectMany(array => array.Value.ToDoubles())];

    public static void AssertSame(TrialResult expected, TrialResult actual)
    {
        Assert.Equal(expected.Validation, actual.Validation);
        Assert.Equal(expected.Test, actual.Test);
        Assert.Equal(expected.Epochs, actual.Epochs);
        Assert.Equal(expected.ModelFile, actual.ModelFile);
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance * Math.Max(1, Math.Abs(a)));
}

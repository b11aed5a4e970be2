using Almanac.Models.Baselines;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Tests;

/// <summary>What a saved model relies on when a later release adds a parameter or changes a default.</summary>
public class OlderFileTests
{
    [Theory]
    [MemberData(nameof(ConformanceTests.Models), MemberType = typeof(ConformanceTests))]
    public void What_is_saved_names_every_parameter_of_the_model_and_no_other(string name)
    {
        var (model, shape) = (Catalogue.Find(name), Tables.Shops().Under().Shape);

        Assert.Equal(
            model.Parameters.Select(parameter => parameter.Name).Order(StringComparer.Ordinal),
            model.Complete(Configuration.Empty, shape).Values.Keys);
    }

    [Fact]
    public void An_added_parameter_takes_the_value_of_before_and_not_its_default()
    {
        var older = Configuration.Empty.With("window", 4);

        Assert.Equal("lag=0 window=4", new Lagged().AsFitted(older).ToString());
        Assert.Equal("lag=2 window=4", new Lagged().AsFitted(older.With("lag", 2)).ToString());
    }

    [Fact]
    public void A_default_never_stands_in_for_what_a_file_lacks()
    {
        var file = ModelFile.Read(Tables.Waves().Under().Run("ar").ModelFile);
        var others = file.Manifest.Parameters.Where(parameter => parameter.Key != "lambda").ToDictionary();
        var lacking = (file with { Manifest = file.Manifest with { Parameters = others } }).Pack();

        Assert.Contains("lacks 'lambda'", Assert.Throws<AlmanacException>(() => ModelFile.Load(lacking)).Message);
    }

    /// <summary>A model that has gained a parameter.</summary>
    private sealed class Lagged : Baseline
    {
        private static readonly IntParameter Lag = new("lag", "Rows left out", 0, 9) { Default = 1 };

        public override string Name => "lagged";

        public override string Summary => "Repeats an earlier value";

        public override IReadOnlyList<Parameter> Parameters => [Lookback.Window, Lag];

        public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults;

        public override string? WhyUnfit(Configuration configuration, ProblemShape shape) => null;

        protected override ParameterValue? ValueInOlderFiles(Parameter parameter) => parameter == Lag ? 0.0 : default(ParameterValue?);

        protected override int Rows(Configuration configuration) => 1 + configuration[Lag];

        protected override double Forecast(ReadOnlySpan<double> history, int step) => history[0];
    }
}

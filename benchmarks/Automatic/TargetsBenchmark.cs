using Almanac.Benchmarks.Papers;

namespace Almanac.Benchmarks.Automatic;

/// <summary>The default search under published protocols, against the test errors that it is meant to reach in ten minutes.</summary>
internal sealed class TargetsBenchmark : Benchmark
{
    private const double NaiveMargin = 1.01;

    private static readonly int[] ExchangeHorizons = [3, 6, 12, 24];

    public override string Name => "targets";

    public override string Summary => $"The default search against its targets, at one minute and at ten. {Request.Usage}";

    public override async Task Run(string[] arguments)
    {
        var request = new Request(Name, arguments);
        var targets = request.Pick(Targets(request.IsBacktest), target => target.Case.Name)
            .ConvertAll(target => request.IsBacktest ? target.BeforeTest() : target);
        await using var client = request.Results.Connect();
        foreach (var budget in request.Budgets("1m", "10m"))
        {
            Console.WriteLine($"\n### {budget.TotalSeconds} s{(request.IsBacktest ? ", backtest" : "")}\n");
            Console.WriteLine(Markdown.Header("Protocol", "Metric", "Must reach", "Ours", "Winner", "Seconds", "Result"));
            foreach (var target in targets)
            {
                var outcome = await request.Run(client, target.Case, budget);
                foreach (var (metric, limit, ours, isForTestRows) in target.Goals(outcome))
                {
                    var result = request.IsBacktest && isForTestRows ? "other rows" : ours <= limit ? "met" : "missed";
                    Console.WriteLine(Markdown.Row(
                        target.Case.Name, metric, $"{limit:G5}", $"{ours:G5}", outcome.Winner, $"{outcome.Seconds:F0}", result));
                }
            }
        }
    }

    private static List<Target> Targets(bool backtest)
    {
        const string YearEarlier = "2012-01-01,2013-01-01";
        var etth1 = new Case(
            "etth1-96",
            DataSource.FromFile(PublicData.File("etth1.csv")),
            new() { Until = "14400" },
            new() { Horizon = 96, Split = "8640,11520", Stride = 1, Metric = "mse", ScoreScale = ScoreScale.Standard });
        var m4 = new M4Hourly(backtest);
        return
        [
            .. ExchangeHorizons.Select(Exchange),
            AtMost(64.0, CaseOf(Protocols.Pm25Day), YearEarlier),
            AtMost(600, CaseOf(Protocols.IsoNeDay), YearEarlier),
            AtMost(0.365, etth1, "5760,8640"),
            new(new("m4-hourly", m4.Source, new(), new() { Horizon = M4Hourly.Horizon }) { Predicts = true }, outcome =>
            {
                (double Smape, double Mase)? scores = outcome.Forecast is { } forecast ? m4.Score(forecast) : null;
                return [new("smape", 10.0, scores?.Smape), new("mase", 0.90, scores?.Mase)];
            }),
        ];
    }

    private static Target Exchange(int horizon) => new(
        CaseOf(Protocols.Exchange) with { Name = $"exchange-{horizon}", Settings = Protocols.Exchange.Settings with { Horizon = horizon } },
        outcome => [new(outcome.Search.Setup.Metric, NaiveMargin * outcome.LeastError("naive"), outcome.Error, IsForTestRows: false)]);

    private static Target AtMost(double limit, Case wanted, string backtestSplit) =>
        new(wanted, outcome => [new(outcome.Search.Setup.Metric, limit, outcome.Error)], backtestSplit);

    private static Case CaseOf(PaperProtocol protocol) => new(protocol.Name, protocol.Source(), protocol.Read, protocol.Settings);

    /// <param name="IsForTestRows">The limit says nothing of a backtest's rows.</param>
    private sealed record Goal(string Metric, double? Limit, double? Ours, bool IsForTestRows = true);

    private sealed record Target(Case Case, Func<Outcome, Goal[]> Goals, string? BacktestSplit = null)
    {
        /// <summary>A served forecast is scored on rows that its file does not hold, so that file needs no cut.</summary>
        public Target BeforeTest() => Case.Predicts ? this : this with { Case = Case.BeforeTest(BacktestSplit) };
    }
}

using static Almanac.Benchmarks.Papers.Protocols;

namespace Almanac.Benchmarks.Papers;

/// <summary>One model on one protocol at one horizon: a search over its grid, with a limit on its time.</summary>
/// <param name="Set">As on the command line, with spaces between keys. Empty for the model's default grid.</param>
internal sealed record Cell(PaperProtocol Protocol, int Horizon, string Model, int Seconds, string Set = "")
{
    /// <summary>What is left out or changed, for an ablation.</summary>
    public string? Ablation { get; init; }

    public double? Published { get; init; }

    public string Title => $"{Model} {Ablation}".TrimEnd();

    public string Key => $"{Protocol.Name} {Horizon} {Title}";

    public SearchSettings Settings => Protocol.Settings with
    {
        Horizon = Horizon,
        Models = [Model],
        Budget = TimeSpan.FromSeconds(Seconds),
        Refit = false,
        AllowNegative = true,
        Repeats = Protocol == Exchange ? 3 : 1,
        Set = $"{Set} {Ablation}".Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(axis => axis.Split('=')).ToDictionary(
            axis => axis[0], IReadOnlyList<ParameterValue> (axis) => [.. axis[1].Split(',').Select(value => (ParameterValue)value)]),
    };
}

/// <summary>The cells of the papers' tables. Grids are far smaller than the papers', so that all take a few core-hours.</summary>
internal static class Cells
{
    private const int Minute = 60, Brief = 90;

    private const string Small = "hidden=32";

    private static readonly int[] Horizons = [3, 6, 12, 24], NearAndFar = [3, 24];

    public static List<Cell> All { get; } = [.. ExchangeRates(), .. OneSeries(), .. NextDay(), .. Subsets(), .. Positions(), .. Music()];

    private static IEnumerable<Cell> ExchangeRates() =>
    [
        .. Row(Exchange, "naive", Minute),
        .. Row(Exchange, "ar", Minute),
        .. new[]
        {
            Row(Exchange, "lstnet-skip", 4 * Minute, 0.0226, 0.0280, 0.0356, 0.0449),
            Row(Exchange, "lstnet-attn", 4 * Minute, 0.0276, 0.0321, 0.0448, 0.0590),
            Row(Exchange, "mtnet", 4 * Minute, 0.0212, 0.0258, 0.0347, 0.0442),
            Row(Exchange, "tpa-lstm", 4 * Minute, 0.0174, 0.0241, 0.0341, 0.0444),
        }.SelectMany(row => Over("learning-rate=0.0003,0.003 scaler=z-score,max", row)),
        .. Each(Exchange, 3, 2 * Minute, "lridge lsvr gp trmf setar arima var-mlp gru").Select(cell => cell with
        {
            Published = cell.Model switch { "lsvr" => 0.0189, "gp" => 0.0239, "trmf" => 0.0351, "setar" => 0.0178, _ => null },
        }),
    ];

    private static IEnumerable<Cell> OneSeries() =>
    [
        .. Row(Pm25Step, "naive", Minute),
        .. Row(Pm25Step, "ar", Minute, 38.40, 54.03, 69.77, 82.57),
        .. Over("hidden=32,50 loss=l1,l2", Row(Pm25Step, "mtnet", 7 * Minute, 38.52, 53.69, 73.72, 85.93)),
        .. Row(GefcomStep, "naive", Minute),
        .. Row(GefcomStep, "ar", Minute),
        .. Over("hidden=32 loss=l1,l2", Row(GefcomStep, "mtnet", 3 * Minute, 9.47, 11.12, 14.11, 16.61)),
        new(GefcomStep, 24, "mtnet", 6 * Minute, "hidden=32,50 learning-rate=0.001,0.003 scaler=z-score,max")
        {
            Ablation = "dropout=0.2",
            Published = 16.61,
        },
        new(Pm25Step, 3, "da-rnn", 2 * Minute),
        new(GefcomStep, 3, "da-rnn", 2 * Minute),
    ];

    private static IEnumerable<Cell> NextDay() =>
    [
        .. new[] { Pm25Day, IsoNeDay }.SelectMany(day => Each(day, 24, Brief, "naive ar lridge lstm tcn conv-lstm malstm-fcn")),
        new(Pm25Day, 24, "m-tcn", 15 * Minute, "window=24,72 filters=8 hidden=64 epochs=100 patience=15") { Published = 65.35 },
        .. from ablation in new[] { null, "batch-norm=true", "pooling=average" }
           select new Cell(IsoNeDay, 24, "m-tcn", 15 * Minute, "window=168 filters=8 hidden=128 epochs=200 patience=20")
           {
               Ablation = ablation,
               Published = ablation is null ? 648.48 : null,
           },
    ];

    private static IEnumerable<Cell> Subsets() =>
    [
        .. from protocol in new[] { Solar, Traffic }
           from horizon in NearAndFar
           from cell in Each(protocol, horizon, Brief, "ar")
               .Concat(Over(Small, Each(protocol, horizon, Brief, "gru lstnet-skip mtnet tpa-lstm")))
           select cell,
        .. from protocol in new[] { Solar, Traffic }
           from ablated in new[]
           {
               ("lstnet-skip", "skip=0"), ("lstnet-skip", "kernel=0"), ("lstnet-skip", "ar-window=0"), ("tpa-lstm", "attention=filter"),
               ("tpa-lstm", "attention=without-cnn"), ("tpa-lstm", "weighting=softmax"), ("tpa-lstm", "weighting=concat"),
           }
           select new Cell(protocol, 24, ablated.Item1, Brief, Small) { Ablation = ablated.Item2 },
        .. NearAndFar.SelectMany(horizon =>
            Each(Electricity, horizon, Brief, "ar").Append(new(Electricity, horizon, "lstnet-skip", Brief, Small))),
        .. Each(Electricity, 24, Minute, "average seasonal-naive linear ets theta lightgbm nhits patchtst"),
    ];

    private static IEnumerable<Cell> Positions() =>
    [
        .. Attending(Position("nab", "nab-cpu.csv", 6, "value"), 72, 0.54),
        .. Attending(Position("aq", "air-quality.csv", 6, "C6H6(GT)"), 192, 0.250),
        .. Attending(Position("aep", "appliances.zip", 6, "RH_6"), 216, 0.027),
        .. Attending(Position("old", "ozone.data", 7, "T3"), 548, 0.275),
        .. Attending(Polish, 96, null),
        .. Attending(Position("aq-multi", "air-quality.csv", 6, "C6H6(GT)", "NO2(GT)", "CO(GT)", "NOx(GT)"), 192, 0.300),
        .. Attending(Position("aep-multi", "appliances.zip", 6, "RH_6", "T1", "T6", "RH_8"), 216, 0.026),
        .. Attending(Position("old-multi", "ozone.data", 7, "T3", "T0", "T1", "T2"), 548, 0.274),
    ];

    private static IEnumerable<Cell> Music() =>
    [
        new(MuseData, 1, "naive", Minute),
        new(MuseData, 1, "lstm", 4 * Minute, "window=16 hidden=128") { Published = 0.750 },
        new(MuseData, 1, "lstm-luong", 4 * Minute, "window=16 hidden=128") { Published = 0.621 },
        new(MuseData, 1, "tpa-lstm", 4 * Minute, "window=16 hidden=128") { Published = 0.763 },
    ];

    /// <param name="published">For rnn-pi: its variant chosen on validation, or variant 3 where there are several columns.</param>
    private static IEnumerable<Cell> Attending(PaperProtocol protocol, int window, double? published)
    {
        var (horizon, network) = (protocol.Settings.Horizon, $"window={window} loss=l2 ar-window=0 epochs=15");
        yield return new(protocol, horizon, "ar", Minute, $"window={window}");
        if (protocol.Only.Count == 1)
        {
            yield return new(protocol, horizon, "random-forest", Minute, $"window={window}");
        }

        yield return new(protocol, horizon, "rnn-a", Brief, network);
        var (variants, seconds) = protocol.Only.Count > 1 ? ("3", Brief) : ("1,2", 2 * Brief);
        yield return new(protocol, horizon, "rnn-pi", seconds, $"{network} variant={variants}") { Published = published };
    }

    private static IEnumerable<Cell> Over(string set, IEnumerable<Cell> cells) => cells.Select(cell => cell with { Set = set });

    private static IEnumerable<Cell> Row(PaperProtocol protocol, string model, int seconds, params double?[] published) =>
        Horizons.Select(
            (horizon, column) => new Cell(protocol, horizon, model, seconds) { Published = published.ElementAtOrDefault(column) });

    private static IEnumerable<Cell> Each(PaperProtocol protocol, int horizon, int seconds, string models) =>
        models.Split(' ').Select(model => new Cell(protocol, horizon, model, seconds));
}

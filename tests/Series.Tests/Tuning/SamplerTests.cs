using Almanac.Tuning;

namespace Almanac.Series.Tests.Tuning;

public class SamplerTests
{
    private static readonly RealParameter X = new("x", "", -10, 10), Rate = new("rate", "", 0, 1);
    private static readonly IntParameter Size = new("size", "", 0, 10_000);
    private static readonly ChoiceParameter Kind = new("kind", "", ["a", "b", "c"]);
    private static readonly Space Line = new Space([]).Between(X, 0, 1);
    private static readonly Space Mixed = Line.Between(Rate, 1e-5, 0.1, true).Between(Size, 1, 500, true).Over(Kind, "a", "b", "c");

    public static TheoryData<string> Samplers => ["random", "tpe"];

    [Theory, MemberData(nameof(Samplers))]
    public void Finite_spaces_are_covered_once_whether_trials_run_fail_or_end(string name)
    {
        var small = new Space([]).Between(Size, 1, 20, true).Over(Kind, "a", "b", "c");
        ModelSpace[] spaces = [new("m", small), new("plain", new([])), new("none", Line.Over(Size))];
        var history = new List<Observation>();
        while (Make(name).Next(spaces, history, (model, point) => model == "plain" || point[Size] != 7) is var (model, point))
        {
            history.Add(new(model, point, (history.Count % 3) switch { 0 => null, 1 => double.PositiveInfinity, _ => history.Count }));
        }

        var expected = from size in Enumerable.Range(1, 20) where size != 7 from kind in Kind.Choices select $"m kind={kind} size={size}";
        Assert.Equal(expected.Append("plain ").Order(), history.Select(trial => $"{trial.Model} {trial.Point}").Order());
    }

    [Theory, MemberData(nameof(Samplers))]
    public void The_last_point_among_thousands_is_found(string name)
    {
        ModelSpace[] spaces = [new("m", new Space([]).Between(Size, 1, 9000, true))];
        var history = Enumerable.Range(1, 9000).Select(size => new Observation("m", At(Size, size), size)).ToList();

        Assert.Null(Make(name).Next(spaces, history, Any));
        history.RemoveAt(8765);
        Assert.Equal("size=8766", Make(name).Next(spaces, history, Any)?.Point.ToString());
    }

    [Theory, MemberData(nameof(Samplers))]
    public void A_space_of_which_nothing_is_accepted_gives_null(string name)
    {
        ModelSpace[] spaces = [new("real", Line), new("vast", new Space([]).Between(Size, 1, 1e9))];

        Assert.Null(Make(name).Next(spaces, [], (_, _) => false));
    }

    [Theory, MemberData(nameof(Samplers))]
    public void A_new_sampler_goes_on_from_the_records_as_the_old_one_did(string name)
    {
        var history = Run(Make(name), [new("m", Mixed)], 30, Bowl);
        var rebuilt = history.Take(29).Select(trial => trial with { Point = new(trial.Point.Values) }).ToList();

        Assert.Equal(history[29].Point, Make(name).Next([new("m", Mixed)], rebuilt, Any)?.Point);
        Assert.NotEqual(history[29].Point, Make(name, seed: 2).Next([new("m", Mixed)], rebuilt, Any)?.Point);
    }

    [Fact]
    public void The_random_numbers_are_those_published_for_SplitMix64() =>
        Assert.Equal((0xE220A8397B1DCDAF >> 11) / Math.Pow(2, 53), new Draws(0, 0).Uniform());

    [Theory, MemberData(nameof(Samplers))]
    public void Values_keep_to_their_ranges_and_read_well(string name) =>
        Assert.All(Run(Make(name), [new("m", Mixed)], 100, Bowl), trial =>
        {
            Assert.InRange(trial.Point[Rate], 1e-5, 0.1);
            Assert.InRange(trial.Point[Size], 1, 500);
            Assert.Matches(@"^kind=[abc] rate=(0\.0*\d{1,4}|\d(\.\d\d?)?E-05) size=\d+ x=(0|1|0\.\d{1,3})$", trial.Point.ToString());
        });

    [Fact]
    public void Random_draws_are_even_in_ratios_on_a_logarithmic_range_and_models_take_turns()
    {
        var history = Run(new RandomSampler(1), [new("a", Mixed), new("b", Mixed)], 400, Bowl);

        Assert.InRange(history.Count(trial => trial.Point[Rate] < 1e-3), 170, 230);
        Assert.Equal(string.Concat(Enumerable.Repeat("ab", 200)), string.Concat(history.Select(trial => trial.Model)));
    }

    [Fact]
    public void Tpe_ends_far_lower_than_random()
    {
        double Typical(string name) =>
            Enumerable.Range(1, 10).Average(seed => Run(Make(name, seed), [new("m", Mixed)], 60, Bowl).Min(trial => trial.Loss.Value));

        Assert.InRange(Typical("tpe"), 0, Typical("random") / 3);
    }

    [Fact]
    public void Tpe_gives_each_model_a_turn_and_then_favours_the_better()
    {
        var history = Run(new TpeSampler(1), [new("fails", Line), new("poor", Line), new("good", Line)], 200, (model, point) =>
            point[X] + model switch { "good" => 0, "poor" => 1, _ => double.PositiveInfinity });
        var counts = history.CountBy(trial => trial.Model).ToDictionary();

        Assert.Equal(["fails", "poor", "good"], history.Take(3).Select(trial => trial.Model));
        Assert.InRange(counts["good"], 110, 150);
        Assert.InRange(counts["poor"], counts["fails"] + 1, 60);
    }

    [Fact]
    public void Tpe_learns_from_points_that_lack_parameters_or_lie_outside_the_space()
    {
        var history = Enumerable.Range(-2, 15).Select(tenths => new Observation("m", At(X, tenths / 10.0).With("other", 1), -tenths));

        Assert.InRange(Asked(Mixed, [.. history]).Count(point => point[X] > 0.7), 45, 50);
    }

    [Fact]
    public void Tpe_takes_listed_numbers_in_their_order()
    {
        var space = new Space([]).Over(Size, Enumerable.Range(0, 101).Select(index => (ParameterValue)(index * 37 % 101)));
        var history = Enumerable.Range(0, 21).Select(index => new Observation("m", At(Size, 5 * index), Math.Abs(5 * index - 30)));

        Assert.InRange(Asked(space, [.. history]).Count(point => point[Size] is > 15 and < 45), 45, 50);
    }

    [Fact]
    public void Running_trials_push_tpe_to_another_valley()
    {
        var history = Enumerable.Range(0, 41)
            .Select(index => new Observation("m", At(X, index / 40.0), Math.Min(Math.Abs(index - 10), Math.Abs(index - 30) + 0.5)))
            .ToList();
        var running = Enumerable.Range(0, 12).Select(index => new Observation("m", At(X, 0.191 + index / 100.0), null));

        Assert.InRange(Asked(Line, history).Count(point => point[X] < 0.5), 35, 50);
        Assert.InRange(Asked(Line, [.. history, .. running]).Count(point => point[X] < 0.5), 0, 15);
    }

    private static Sampler Make(string name, int seed = 1) => name == "tpe" ? new TpeSampler(seed) : new RandomSampler(seed);

    private static bool Any(string model, Configuration point) => true;

    private static Configuration At(Parameter parameter, double value) => Configuration.Empty.With(parameter.Name, value);

    private static double Bowl(string model, Configuration point) =>
        Math.Pow(4 * point[X] - 1, 2) + Math.Pow(Math.Log10(point[Rate]) + 2, 2) + Math.Pow(Math.Log10(point[Size]) - 1, 2)
        + (point[Kind] == "b" ? 0 : 1);

    /// <summary>What TPE would try next, under each of 50 seeds.</summary>
    private static IEnumerable<Configuration> Asked(Space space, List<Observation> history) =>
        Enumerable.Range(1, 50).Select(seed => new TpeSampler(seed).Next([new("m", space)], history, Any).Value.Point);

    private static List<Observation> Run(Sampler sampler, ModelSpace[] spaces, int trials, Func<string, Configuration, double> loss)
    {
        var history = new List<Observation>();
        while (history.Count < trials)
        {
            var (model, point) = sampler.Next(spaces, history, Any).Value;
            history.Add(new(model, point, loss(model, point)));
        }

        return history;
    }
}

using Almanac.Models.Layers;
using Almanac.Models.Networks;
using static TorchSharp.torch;

namespace Almanac.Models.Modern;

/// <summary>The part of a <see cref="SeriesNetwork"/> that a paper describes.</summary>
internal interface ISeriesBody
{
    /// <summary>Roughly the values that training keeps for one series' window.</summary>
    long KeptValues { get; }

    /// <param name="y">[sample, window], with a sample for each series of each origin.</param>
    /// <param name="context">[sample, hidden], or null.</param>
    /// <returns>The forecast [sample, step], and a summary of the window [sample, hidden].</returns>
    (Tensor Forecast, Tensor State) Forward(Tensor y, Tensor? context, Batch batch);
}

/// <summary>Forecasts each series by itself, with shared weights: a body, a linear path, and the effects of the known covariates.</summary>
internal sealed class SeriesNetwork(
    NetworkShape shape, SeriesContext context, ISeriesBody body, LinearPath linear, KnownEffects? effects, int series) : INetwork
{
    public long KeptValues => series * (body.KeptValues + 4L * shape.Window + 8L * shape.Steps);

    public LinearPath Linear => linear;

    public Tensor Forward(Batch batch)
    {
        var y = batch.RecentTargets(shape.Window).transpose(1, 2).reshape(-1, shape.Window).contiguous();
        var (forecast, state) = body.Forward(y, context.Forward(batch), batch);
        forecast = forecast.Plus(linear.Forward(y)).view(batch.Count, -1, shape.Steps).transpose(1, 2);
        return effects is null ? forecast : forecast.Plus(effects.Forward(batch.Known!, state));
    }
}

/// <summary>
/// Curves over the forecast steps, made from each step's known features, and added in amounts that a series' state decides. This is the
/// exogenous basis of NBEATSx (Olivares et al., 2023). The curves are shared by all series of an origin, which keeps it cheap.
/// </summary>
internal sealed class KnownEffects(WeightSet weights, int known, int hidden)
{
    public const int Curves = 16;

    private readonly Dense curves = new(weights, "known.curves", known, Curves, Activation.Relu);
    private readonly Dense amounts = Dense.StartingAtZero(weights, "known.amounts", hidden, known + Curves);

    /// <summary>From [batch, step, known] and [sample, hidden] to [batch, step, series].</summary>
    public Tensor Forward(Tensor features, Tensor state) => cat([features, curves.Forward(features)], 2)
        .bmm(amounts.Forward(state).view(features.shape[0], -1, known + Curves).transpose(1, 2));
}

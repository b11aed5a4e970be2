using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models;

/// <summary>What a model costs and where it runs. Searches try the kinds in this order.</summary>
internal enum ModelKind
{
    /// <summary>Learns nothing. Gains are measured against the best of these.</summary>
    Baseline,

    /// <summary>Fitted in one go on a CPU.</summary>
    ClosedForm,

    /// <summary>Trained by epochs, on a GPU where there is one.</summary>
    Network,
}

/// <summary>The covariates that a model reads when the data has them.</summary>
[Flags]
internal enum Covariates
{
    None = 0,
    Past = 1,
    Known = 2,
}

/// <summary>One entry of the catalogue: a way of forecasting. It holds no state, and describing it never loads libtorch.</summary>
internal abstract class Model
{
    public abstract string Name { get; }

    public abstract string Summary { get; }

    public abstract ModelKind Kind { get; }

    public virtual Covariates Covariates => Covariates.None;

    /// <summary>Whether a search that names no models tries it. Those kept for comparison with a paper are not.</summary>
    public virtual bool IsTriedByDefault => true;

    /// <summary>Whether another seed gives another fit.</summary>
    public virtual bool IsRandom => Kind == ModelKind.Network;

    public abstract IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>The points tried when the user sets none, the most promising first.</summary>
    public abstract Grid DefaultGrid(ProblemShape shape);

    /// <summary>The default grid where trials run on GPUs. It prefers the recurrent cells that cuDNN runs.</summary>
    public virtual Grid DefaultGridOnGpu(ProblemShape shape) => DefaultGrid(shape);

    /// <summary>The points that its paper searched, for --grid paper.</summary>
    public virtual Grid PaperGrid(ProblemShape shape) => DefaultGrid(shape);

    /// <summary>Where the random and TPE samplers look, and where the default plan goes on once the default grid is done.</summary>
    public virtual Space SearchSpace(ProblemShape shape) => Space.Of(DefaultGrid(shape));

    /// <summary>
    /// How likely the model is to be among the best for a problem, before any trial has told: from 0, which leaves it out of the
    /// default plan, to 1.
    /// </summary>
    public virtual double Promise(ProblemShape shape) => 0.05;

    /// <summary>
    /// About the seconds that one core takes to fit and score a complete configuration; for a network, to come close to its best.
    /// The default plan corrects this by the trials that it has seen.
    /// </summary>
    public virtual double Seconds(Configuration configuration, ProblemShape shape) => 1;

    /// <summary>Gives every parameter a value: the one chosen, else the one that suits the data, else its default.</summary>
    public Configuration Complete(Configuration chosen, ProblemShape shape) => Suit(WithDefaults(chosen), shape);

    /// <summary>Adds the fixed defaults alone.</summary>
    public Configuration WithDefaults(Configuration chosen) =>
        Parameters.Aggregate(chosen, (known, next) => next.Default is { } value ? known.OrDefault(next, value) : known);

    /// <summary>Gives every parameter the value that a saved model was fitted with. Defaults play no part, since they may change.</summary>
    /// <exception cref="AlmanacException">It lacks a parameter that the model has always had.</exception>
    public Configuration AsFitted(Configuration saved) =>
        Parameters.Where(parameter => !saved.Values.ContainsKey(parameter.Name)).Aggregate(saved, (known, next) => known.With(
            next.Name, ValueInOlderFiles(next) ?? throw new AlmanacException($"The model file is damaged: it lacks '{next.Name}'.")));

    /// <summary>Why a complete configuration cannot be fitted to a problem ("… needs N, has M"), or null when it can.</summary>
    public abstract string? WhyUnfit(Configuration configuration, ProblemShape shape);

    /// <summary>Learns from the training rows. Null when the host suspended the trial.</summary>
    public abstract Fitted? Fit(Trial trial);

    /// <summary>
    /// Learns again, from all rows, for serving. The trial's problem has no origins to score; what the first fit settled by
    /// validation, such as a number of trees, is read from <paramref name="scored"/>. Null when the host suspended the trial.
    /// </summary>
    public virtual Fitted? Refit(Trial trial, ScoredModel scored) => Fit(trial);

    /// <summary>Rebuilds on the CPU a forecaster that <see cref="Fit"/> gave.</summary>
    public abstract Forecaster Load(SavedModel saved);

    /// <summary>Fills in the parameters that have no fixed default.</summary>
    protected virtual Configuration Suit(Configuration configuration, ProblemShape shape) => configuration;

    /// <summary>
    /// For a parameter that a release has added, the value at which the model does what it did before. Null for any other.
    /// </summary>
    protected virtual ParameterValue? ValueInOlderFiles(Parameter parameter) => null;
}

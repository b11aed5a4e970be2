using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Training;

/// <summary>
/// Has a scored network learn from all rows. It is fine-tuned first, so that there is a result whenever time ends. If time is ample,
/// fine-tuning and training afresh are both rehearsed on the validation rows, and training afresh takes over if it wins there.
/// </summary>
/// <param name="place">Makes a network for a source, with all weights zero.</param>
internal sealed class NetworkRefit(Trial trial, ScoredModel scored, Func<WindowSource, NetworkForecaster> place) : IDisposable
{
    public const string Afresh = "refit", FineTuned = "fine-tune";

    /// <summary>Fine-tuning's share of the steps that the scored weights took, and of their step size.</summary>
    private const double StepShare = 0.5, RateShare = 0.3;

    /// <summary>How many times as often fine-tuning draws an origin that the scored network never learned from.</summary>
    private const int UnseenWeight = 3;

    /// <summary>A new optimizer knows nothing of the gradients, so its step size rises over this many steps.</summary>
    private const double WarmUpSteps = 20;

    /// <summary>With no validation to lower the step size or to pick an epoch, the weights are always averaged.</summary>
    private const double UsualAveraging = 0.999;

    private readonly ClosedFormWatch watch = new(trial.Host);
    private readonly List<NetworkForecaster> made = [];

    private Configuration Settings => trial.Configuration;

    private long ScoredSteps => Math.Max(1, NetworkForecaster.StepsOf(scored.Saved.Weights) ?? StepsOfEpochs);

    private long StepsOfEpochs => (long)scored.Epochs * TrainingParameters.EpochSteps(Settings, scored.Problem.Shape.TotalTrainingRows);

    /// <summary>Null when suspended; it then starts again.</summary>
    public Fitted? Run()
    {
        if (!watch.Proceed() && !watch.Suspended)
        {
            throw new TrialFailedException("The budget ran out.");
        }

        var chosen = FineTune(trial);
        try
        {
            if (HasTimeForBoth() && AfreshWinsRehearsal() && TrainAfresh(trial) is { IsComplete: true } afresh)
            {
                chosen = afresh;
            }
        }
        catch (TrialFailedException)
        {
            // Training afresh diverged, and the fine-tuned network stands.
        }

        if (watch.Suspended)
        {
            return null;
        }

        made.Remove(chosen.Network);
        return new Fitted(chosen.Network, scored.Epochs) { Transform = chosen.Source.Transform, Method = chosen.Method };
    }

    public void Dispose()
    {
        made.ForEach(network => network.Dispose());
        Workspace.ReleaseIdle();
    }

    // Two runs afresh and one of fine-tuning remain. The scored trial's seconds also cover the epochs after its best.
    private bool HasTimeForBoth() =>
        watch.Proceed() && trial.Host.SecondsLeft > (2 + StepShare) * scored.Seconds * ScoredSteps / Math.Max(ScoredSteps, StepsOfEpochs);

    private bool AfreshWinsRehearsal()
    {
        var problem = scored.Problem.WithHalfOfValidation();
        if (problem.ValidationOrigins.Length == 0)
        {
            return false;
        }

        var rehearsal = new Trial(trial.Spec, problem, trial.Host);
        return FineTune(rehearsal) is { IsComplete: true } tuned && TrainAfresh(rehearsal) is { IsComplete: true } afresh
            && Ranking.IsBetter(problem, Score(afresh), Score(tuned));

        Dictionary<string, double?> Score(Outcome outcome)
        {
            try
            {
                return Scorer.Score(
                    problem, problem.ValidationOrigins, (some, into) => outcome.Network.Forecast(outcome.Source, some, into));
            }
            catch (NotFiniteNumberException)
            {
                return [];
            }
        }
    }

    private Outcome FineTune(Trial on)
    {
        var (lesson, network) = Prepare(on, new WindowSource(on.Problem.Table, scored.Saved.Transform, on.Problem.Horizon));
        network.Restore(scored.Saved.Weights);
        var unseen = Array.FindAll(
            lesson.Origins, origin => origin.Row + on.Problem.Horizon.Length >= scored.Problem.Splits[origin.Group].Validation);
        Origin[] favoured = [.. lesson.Origins, .. Enumerable.Repeat(unseen, UnseenWeight - 1).SelectMany(copy => copy)];

        using var learner = new Learner(lesson, network);
        var rate = RateShare * Settings[TrainingParameters.LearningRate];
        var steps = unseen.Length == 0 ? 0 : (long)Math.Max(StepShare * ScoredSteps, 2 * WarmUpSteps);
        var isComplete = Train(learner, network, favoured, steps, step => rate * Math.Min(1, step / WarmUpSteps));
        return new Outcome(FineTuned, network, lesson.Source, isComplete);
    }

    private Outcome TrainAfresh(Trial on)
    {
        var (lesson, network) = Prepare(on, on.Source);
        using var learner = new Learner(lesson, network);
        learner.Start();
        var isComplete = Train(learner, network, lesson.Origins, ScoredSteps, _ => Settings[TrainingParameters.LearningRate]);
        return new Outcome(Afresh, network, lesson.Source, isComplete);
    }

    private (Lesson Lesson, NetworkForecaster Network) Prepare(Trial on, WindowSource source)
    {
        var averaging = TrainingParameters.Averaging;
        var averaged = Settings[averaging] > 0 ? Settings : Settings.With(averaging.Name, UsualAveraging);
        made.Add(place(source));
        return (new Lesson(on.Problem, source, on.TrainingOrigins(made[^1].FewestRows), averaged, on.Spec.Seed), made[^1]);
    }

    /// <summary>Leaves the network with its averaged weights. False if the host stopped it early.</summary>
    private bool Train(Learner learner, NetworkForecaster network, Origin[] origins, long steps, Func<long, double> rate)
    {
        var (taken, batch, draws) = (0L, new Origin[Settings[TrainingParameters.Batch]], new Noise((ulong)trial.Spec.Seed));
        while (taken < steps && watch.Proceed())
        {
            foreach (ref var origin in batch.AsSpan())
            {
                origin = origins[draws.Below(origins.Length)];
            }

            learner.Step(batch, rate(++taken), taken);
        }

        if (!double.IsFinite(learner.TakeLoss()))
        {
            throw new TrialFailedException("The loss became NaN or infinite while the network learned from all rows.");
        }

        if (taken > 0)
        {
            learner.Use(learner.Latest);
        }

        network.Steps += taken;
        return taken == steps;
    }

    private sealed record Outcome(string Method, NetworkForecaster Network, WindowSource Source, bool IsComplete);
}

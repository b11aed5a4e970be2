using Almanac.Models;

namespace Almanac.Grains.Searches;

/// <summary>How a budget is shared between the trials, the ensemble and the refit. Times are seconds on the search's clock.</summary>
/// <param name="Budget">Infinite when there is none, as all the times then are.</param>
/// <param name="Overrun">The seconds by which a job may pass its time, beyond a share of the budget.</param>
internal sealed record Timetable(double Budget, SearchPlan Plan, double Overrun)
{
    /// <summary>When trials must have ended, and no more start.</summary>
    public double TrialsEnd => double.IsFinite(Budget) ? Budget - Reserve : Budget;

    /// <summary>When the ensemble and the refit must have ended.</summary>
    public double End => 1.03 * Budget + Overrun / 2;

    private double Reserve => Plan.Ensemble ? Math.Min(0.28 * Budget, 12 + 0.15 * Budget) : Plan.Refit ? 0.12 * Budget : 0;

    /// <summary>The time that the default plan gives a trial. A closed form must be fitted again within the reserve.</summary>
    public double Allowance(ModelKind kind) => kind == ModelKind.Network ? 0.35 * Budget : Math.Max(0.8 * Reserve, 0.15 * Budget);

    /// <summary>When an ensemble that starts now must have ended.</summary>
    public double EnsembleEnd(double now) => Plan.Refit ? now + 0.55 * (End - now) : End;

    /// <summary>When a job that has not ended is stopped, and lost. However short the budget, a first network has time to start.</summary>
    public double Cutoff(bool isTrial, bool hasResult) =>
        !hasResult ? Math.Max(1.02 * Budget + Overrun / 2, 4 * Overrun)
        : isTrial && Plan.Ensemble ? TrialsEnd + 0.05 * Budget + Overrun
        : 1.05 * Budget + 0.75 * Overrun;
}

using Almanac.Grains.Trials;
using Almanac.Silo.Trainer;

namespace Almanac.Silo.Slots;

/// <summary>Ends trainers that would otherwise take the silo with them, or hold a trial for ever.</summary>
internal sealed class TrainerWatch(SlotOptions options, TimeSpan tick)
{
    private Dictionary<TrainerProcess, (TimeSpan Used, int Ticks)> still = [];

    /// <summary>Call once a tick, with the trainers that have a job.</summary>
    public void Check(IEnumerable<TrainerProcess> working)
    {
        var usage = working.Select(trainer => (Trainer: trainer, Use: trainer.Usage())).ToList();

        // Kubernetes answers a container that passes its limit by killing every process in it.
        if (usage.Sum(entry => entry.Use.Memory) > options.TrainerMemory)
        {
            usage.MaxBy(entry => entry.Use.Memory).Trainer.Kill(
                new TrainerOutcome(Ending.OutOfMemory, Reason: $"The silo's trainers may use {options.TrainerMemory >> 20} MB."));
        }

        // Ticks are counted rather than time, so that a silo which was itself frozen blames nobody.
        still = usage.ToDictionary(
            entry => entry.Trainer,
            entry => (entry.Use.Cpu, still.TryGetValue(entry.Trainer, out var last) && last.Used == entry.Use.Cpu ? last.Ticks + 1 : 0));
        foreach (var (trainer, _) in still.Where(entry => entry.Value.Ticks * tick > options.StallTime))
        {
            trainer.Kill(new TrainerOutcome(Ending.Crashed, Reason: $"It did nothing for {options.StallTime.TotalSeconds:0} s."));
        }
    }
}

using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

/// <summary>
/// Takes a band of sequences from their first step to their last before it starts the next band, so that the state stays in cache.
/// Products that do not wait for the state are taken for a stretch of steps at once.
/// </summary>
internal sealed unsafe partial class RecurrenceKernel<TV, TCell>(int units, Sweep sweep) : Operation
    where TV : unmanaged, ILanes<TV>
    where TCell : ICell
{
    private const int BandSequences = 24, StretchRows = 96;

    private readonly int padded = Rows.Padded(units), gates = TCell.Gates * units, gateStride = Rows.Padded(TCell.Gates * units);
    private int batch, time, inputs, sequences, steps;

    /// <summary>Null where the sequences are so few that they stay in cache.</summary>
    private Lookahead? ahead;

    /// <summary>In training, by band, step and sequence; the states have one step more. Otherwise those of one band and step.</summary>
    private Rows states, records;

    private int WeightRows => inputs + 1 + units + TCell.Peepholes;

    /// <summary>Leaves room for the last gate's last vector.</summary>
    private int SumStride => Rows.Padded(gates - units + padded);

    protected override Tensor[] Forward(Tensor[] tensors, Workspace scratch, Workspace? kept)
    {
        Measure(tensors[0].shape);
        var (x, weights) = (tensors[0].AsRows(batch, time, inputs), tensors[1].AsRows(WeightRows, gateStride));
        var start = tensors.Length > 2 ? tensors[2].AsRows(sequences, TCell.StateParts * units) : default;
        var last = TensorMemory.Empty(sequences, TCell.StateParts * units);
        var outputs = sweep.EveryStep ? TensorMemory.Empty(sequences, steps, units) : null;

        var (training, store, widest) = (kept is not null, kept ?? scratch, Math.Min(sequences, BandSequences));
        states = store.Take(training ? sequences * (steps + 1L) : widest, TCell.StateParts * padded);
        records = training ? store.Take((long)sequences * steps, ICell.Recorded * units) : new(store.Take(ICell.Recorded, units).Start, 0);
        var pass = new ForwardPass
        {
            X = x,
            Weights = weights,
            Start = start,
            Last = last.AsRows(sequences, TCell.StateParts * units),
            Outputs = outputs?.AsRows(sequences, steps, units) ?? default,
            Gathered = TakeGathered(scratch),
            FromInput = scratch.Zeros(StretchRows, SumStride),
            FromState = scratch.Zeros(widest, SumStride),
        };
        for (var first = 0; first < sequences; first += BandSequences)
        {
            Advance(in pass, BandAt(first, training));
        }

        return outputs is null ? [last] : [last, outputs];
    }

    private void Measure(long[] shape)
    {
        if (shape is not [> 0, > 0, > 0] || units < 1 || sweep.Skip < 1 || sweep.Skip > shape[1])
        {
            throw new ArgumentException($"Cannot sweep [{string.Join(", ", shape)}] with {units} units and a skip of {sweep.Skip}.");
        }

        (batch, time, inputs) = checked(((int)shape[0], (int)shape[1], (int)shape[2]));
        (sequences, steps) = (checked(batch * sweep.Skip), time / sweep.Skip);
        ahead = batch > 1 ? new Lookahead(2 * StretchRows + 2) : null;
    }

    private Band BandAt(int first, bool training)
    {
        var count = Math.Min(BandSequences, sequences - first);
        return training
            ? new Band(first, count, states.From((nint)first * (steps + 1)), records.From((nint)first * steps), count)
            : new Band(first, count, states, records, 0);
    }

    /// <summary>Room for a stretch's inputs, each followed by a 1 that meets the bias.</summary>
    private Rows TakeGathered(Workspace scratch)
    {
        var gathered = scratch.Take(StretchRows, inputs + 1);
        for (var row = 0; row < StretchRows; row++)
        {
            gathered[row][inputs] = 1;
        }

        return gathered;
    }

    [MethodImpl(Compile.Hot)]
    private void Advance(in ForwardPass pass, Band band)
    {
        new Span<float>(band.States.Start, band.Count * (int)band.States.Stride).Clear();
        if (pass.Start.Start is not null)
        {
            CopyState(pass.Start.From(band.First), units, band.States, padded, band.Count);
        }

        for (int first = 0, count; first < steps; first += count)
        {
            count = Math.Min(StretchRows + 1 - band.Count, steps - first);
            var sliding = band.RowsAStep == 0 && GatherSliding(pass.X, pass.Gathered, band, first, count);
            if (!sliding)
            {
                count = Math.Min(band.Stretch, steps - first);
                Exchange(Move.Gather, pass.X, pass.Gathered, band, first, count);
                Announce(band, first + count, backward: false, pass.X, default);
            }

            var apart = sliding ? 1 : band.Count;
            Product<TV>.Set(pass.FromInput, pass.Gathered, pass.Weights, (count - 1) * apart + band.Count, inputs + 1, gates, ahead);
            for (var step = first; step < first + count; step++)
            {
                if (step > 0 || pass.Start.Start is not null)
                {
                    Product<TV>.Set(pass.FromState, band.StatesAt(step), pass.Weights.From(inputs + 1), band.Count, units, gates, ahead);
                }
                else
                {
                    new Span<float>(pass.FromState.Start, band.Count * (int)pass.FromState.Stride).Clear();
                }

                Cells<Zero>(band, step, pass.FromInput.From((step - first) * apart), pass.FromState, default, pass.Weights, default);
                if (sweep.EveryStep)
                {
                    band.StatesAt(step + 1).CopyTo<TV>(OutputsAt(pass.Outputs, band, step), band.Count, units);
                }
            }
        }

        CopyState(band.StatesAt(steps), padded, pass.Last.From(band.First), units, band.Count);
    }

    /// <summary>Applies the cell to a band at one step: forward if <typeparamref name="TBackward"/> is zero.</summary>
    [MethodImpl(Compile.Hot)]
    private void Cells<TBackward>(Band band, int step, Rows fromInput, Rows fromState, Rows carry, Rows weights, Rows weightGradients)
        where TBackward : ISize
    {
        Rows before = band.StatesAt(step), after = band.StatesAt(step + 1), record = band.Records.From((nint)step * band.RowsAStep);
        float* peepholes = weights[inputs + 1 + units], peepholeGradients = weightGradients[inputs + 1 + units];
        var at = new CellSite { Units = units, Padded = padded, WeightStride = gateStride };
        for (nint row = 0; row < band.Count; row++)
        {
            for (var unit = (at.Units - 1) & -TV.Count; unit >= 0; unit -= TV.Count)
            {
                at.FromInput = fromInput[row] + unit;
                at.FromState = fromState[row] + unit;
                at.Before = before[row] + unit;
                at.After = after[row] + unit;
                at.Record = record[row] + unit;
                at.Carry = carry[row] + unit;
                at.Peepholes = peepholes + unit;
                at.PeepholeGradients = peepholeGradients + unit;
                if (TBackward.Value == 0)
                {
                    TCell.Forward<TV>(in at);
                }
                else
                {
                    TCell.Backward<TV>(in at);
                }
            }
        }
    }

    private void CopyState(Rows from, int fromPitch, Rows into, int intoPitch, int rows)
    {
        for (var part = 0; part < TCell.StateParts; part++)
        {
            new Rows(from.Start + part * fromPitch, from.Stride).CopyTo<TV>(new(into.Start + part * intoPitch, into.Stride), rows, units);
        }
    }

    private int InTime(int step) => sweep.Reversed ? steps - 1 - step : step;

    private Rows OutputsAt(Rows outputs, Band band, int step) => new(outputs[(nint)band.First * steps + InTime(step)], (nint)steps * units);

    /// <param name="RowsAStep">Zero where each step overwrites the one before.</param>
    private readonly record struct Band(int First, int Count, Rows States, Rows Records, int RowsAStep)
    {
        /// <summary>In steps.</summary>
        public int Stretch => StretchRows / Count;

        /// <summary>Those that a step starts from.</summary>
        public Rows StatesAt(int step) => States.From((nint)step * RowsAStep);
    }

    private struct ForwardPass
    {
        public Rows X, Weights, Start, Last, Outputs, Gathered, FromInput, FromState;
    }
}

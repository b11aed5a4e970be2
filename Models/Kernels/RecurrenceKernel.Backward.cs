using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

internal sealed unsafe partial class RecurrenceKernel<TV, TCell>
{
    /// <summary>
    /// A band's backward pass ends once its gradient has fallen to this share of what it began with, which is 256 times less than
    /// the rounding of the sums that it would join.
    /// </summary>
    private const float Vanished = 1f / (1L << 32);

    protected override Tensor?[] Backward(Tensor[] tensors, bool[] wanted, Tensor[] gradients, Workspace scratch)
    {
        // Only rows that the sweep leaves out would stay unwritten.
        var dx = !wanted[0] ? null : time % sweep.Skip == 0 ? empty_like(tensors[0]) : zeros_like(tensors[0]);
        var dWeights = TensorMemory.Zeros(WeightRows, gateStride);
        var dStart = tensors.Length > 2 ? TensorMemory.Empty(sequences, TCell.StateParts * units) : null;
        var fromInput = scratch.Zeros(StretchRows, SumStride);
        var pass = new BackwardPass
        {
            X = tensors[0].AsRows(batch, time, inputs),
            Weights = tensors[1].AsRows(WeightRows, gateStride),
            DLast = gradients[0].AsRows(sequences, TCell.StateParts * units),
            DOutputs = sweep.EveryStep ? gradients[1].AsRows(sequences, steps, units) : default,
            DX = dx?.AsRows(batch, time, inputs) ?? default,
            DWeights = dWeights.AsRows(WeightRows, gateStride),
            DStart = dStart?.AsRows(sequences, TCell.StateParts * units) ?? default,
            ToInput = scratch.Zeros(gates, Rows.Padded(inputs)),
            ToState = scratch.Zeros(gates, padded),
            Gathered = TakeGathered(scratch),
            DGathered = scratch.Take(StretchRows, Rows.Padded(inputs)),
            FromInput = fromInput,
            FromState = TCell.SumsProducts ? fromInput : scratch.Zeros(StretchRows, SumStride),
            Carry = scratch.Take(BandSequences, TCell.StateParts * padded),
        };
        pass.Weights.TransposeTo(pass.ToInput, inputs, gates);
        pass.Weights.From(inputs + 1).TransposeTo(pass.ToState, units, gates);
        for (var first = 0; first < sequences; first += BandSequences)
        {
            Retrace(in pass, BandAt(first, training: true));
        }

        return dStart is null ? [dx, dWeights] : [dx, dWeights, dStart];
    }

    [MethodImpl(Compile.Hot)]
    private void Retrace(in BackwardPass pass, Band band)
    {
        new Span<float>(pass.Carry.Start, band.Count * (int)pass.Carry.Stride).Clear();
        CopyState(pass.DLast.From(band.First), units, pass.Carry, padded, band.Count);
        var floor = Math.Max(ICell.Negligible, Vanished * Largest(pass.Carry, band.Count, float.PositiveInfinity));
        var end = steps;
        for (; end > 0 && (sweep.EveryStep || !(Largest(pass.Carry, band.Count, floor) < floor)); end -= band.Stretch)
        {
            var first = Math.Max(0, end - band.Stretch);
            Announce(band, first - band.Stretch, backward: true, pass.X, pass.DX);
            for (var step = end - 1; step >= first; step--)
            {
                for (var row = 0; sweep.EveryStep && row < band.Count; row++)
                {
                    Rows.Add<TV>(OutputsAt(pass.DOutputs, band, step)[row], pass.Carry[row], units);
                }

                var offset = (step - first) * band.Count;
                Cells<One>(band, step, pass.FromInput.From(offset), pass.FromState.From(offset), pass.Carry, pass.Weights, pass.DWeights);
                if (step > 0 || pass.DStart.Start is not null)
                {
                    Product<TV>.Add(pass.Carry, pass.FromState.From(offset), pass.ToState, band.Count, gates, units, ahead);
                }
            }

            var rows = (end - first) * band.Count;
            Exchange(Move.Gather, pass.X, pass.Gathered, band, first, end - first);
            Product<TV>.AddTransposed(pass.DWeights, pass.Gathered, pass.FromInput, inputs + 1, rows, gates, ahead);
            Product<TV>.AddTransposed(pass.DWeights.From(inputs + 1), band.StatesAt(first), pass.FromState, units, rows, gates, ahead);
            if (pass.DX.Start is not null)
            {
                Product<TV>.Set(pass.DGathered, pass.FromInput, pass.ToInput, rows, gates, inputs, ahead);
                Exchange(Move.Scatter, pass.DX, pass.DGathered, band, first, end - first);
            }
        }

        if (end > 0 && pass.DX.Start is not null)
        {
            new Span<float>(pass.DGathered.Start, inputs).Clear();
            Exchange(Move.Scatter, pass.DX, new Rows(pass.DGathered.Start, 0), band, 0, end);
        }

        if (pass.DStart.Start is not null)
        {
            CopyState(pass.Carry, padded, pass.DStart.From(band.First), units, band.Count);
        }
    }

    /// <summary>The largest magnitude that a band carries, or the first that is NaN or reaches some size.</summary>
    [MethodImpl(Compile.Hot)]
    private float Largest(Rows carry, int rows, float enough)
    {
        var largest = 0f;
        for (var part = 0; part < rows * TCell.StateParts; part++)
        {
            foreach (var gradient in new Span<float>(carry.Start + part * padded, units))
            {
                if (!(Math.Abs(gradient) <= largest) && !((largest = Math.Abs(gradient)) < enough))
                {
                    return largest;
                }
            }
        }

        return largest;
    }

    private struct BackwardPass
    {
        public Rows X, Weights, DLast, DOutputs, DX, DWeights, DStart;

        /// <summary>The transposed weights.</summary>
        public Rows ToInput, ToState;

        public Rows Gathered, DGathered, FromInput, FromState, Carry;
    }
}

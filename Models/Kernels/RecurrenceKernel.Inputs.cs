using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

internal sealed unsafe partial class RecurrenceKernel<TV, TCell>
{
    private enum Move
    {
        Gather,
        Scatter,
        Announce,
    }

    /// <summary>Moves a stretch between a tensor shaped like the input and rows that go by step, then sequence.</summary>
    [MethodImpl(Compile.Hot)]
    private void Exchange(Move move, Rows tensor, Rows stretch, Band band, int first, int count)
    {
        var (skip, width) = (sweep.Skip, (nint)inputs);
        var (firstRow, hop) = (time - (steps - InTime(first)) * skip, (sweep.Reversed ? -skip : skip) * width);
        var (sample, phase) = Math.DivRem(band.First, skip);
        for (var row = 0; row < band.Count; row++)
        {
            float* theirs = tensor[(nint)sample * time + firstRow + phase], ours = stretch[row];
            for (var step = 0; step < count; step++, theirs += hop, ours += band.Count * stretch.Stride)
            {
                if (move == Move.Announce)
                {
                    ahead!.Add(theirs, width);
                }
                else
                {
                    Rows.Copy<TV>(move == Move.Gather ? theirs : ours, move == Move.Gather ? ours : theirs, width);
                }
            }

            (sample, phase) = phase + 1 == skip ? (sample + 1, 0) : (sample, phase + 1);
        }
    }

    /// <summary>Names the memory of the stretch that comes next, which starts a new band if this one has no such step.</summary>
    [MethodImpl(Compile.Hot)]
    private void Announce(Band band, int first, bool backward, Rows x, Rows dx)
    {
        ahead?.Clear();
        var ended = first >= steps || first + band.Stretch <= 0;
        if (ahead is null || (ended && band.First + band.Count == sequences))
        {
            return;
        }

        band = ended ? BandAt(band.First + band.Count, training: band.RowsAStep > 0) : band;
        first = !ended ? first : backward ? steps - band.Stretch : 0;
        (first, var count) = (Math.Max(first, 0), Math.Min(first + band.Stretch, steps) - Math.Max(first, 0));
        Exchange(Move.Announce, x, default, band, first, count);
        ahead.Add(band.Records[(nint)first * band.RowsAStep], count * band.RowsAStep * band.Records.Stride);
        ahead.Add(band.StatesAt(backward ? first : first + 1).Start, count * band.RowsAStep * band.States.Stride);
        if (dx.Start is not null)
        {
            Exchange(Move.Announce, dx, default, band, first, count);
        }
    }

    /// <summary>
    /// Scored windows often follow each other by one row. If a band's do so bit for bit over some steps, this gathers each distinct
    /// row once, oldest first, and so each is projected once.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private bool GatherSliding(Rows x, Rows stretch, Band band, int first, int count)
    {
        if (sweep.Skip > 1 || sweep.Reversed || band.Count == 1)
        {
            return false;
        }

        var (oldest, overlap) = (x.From((nint)band.First * time + first), (count - 1) * inputs);
        for (nint row = 1; row < band.Count; row++)
        {
            if (!new Span<int>(oldest[row * time], overlap).SequenceEqual(new Span<int>(oldest[(row - 1) * time + 1], overlap)))
            {
                return false;
            }
        }

        oldest.CopyTo<TV>(stretch, count - 1, inputs);
        new Rows(oldest[count - 1], (nint)time * inputs).CopyTo<TV>(stretch.From(count - 1), band.Count, inputs);
        return true;
    }
}

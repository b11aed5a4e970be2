using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

internal enum CellKind
{
    ReluGru,
    TanhGru,
    Lstm,
    PeepholeLstm,
}

/// <summary>How a recurrent layer goes through [batch, time, inputs].</summary>
/// <param name="EveryStep">Whether the outputs of all steps are wanted, beside the last state.</param>
internal readonly record struct Sweep(bool EveryStep)
{
    public bool Reversed { get; init; }

    /// <summary>
    /// The rows from one step to the next. Each sample is this many sequences, one for each phase; the oldest rows that do not
    /// make up a whole period are left out.
    /// </summary>
    public int Skip { get; init; } = 1;
}

/// <summary>A recurrent layer over whole sequences.</summary>
internal static class Recurrence
{
    /// <summary>
    /// The last state, [sequence, units] for a GRU and [sequence, h and c] for an LSTM; and, if asked for, the outputs
    /// [sequence, step, units] in the order of time.
    /// </summary>
    /// <param name="weights">
    /// Rows for the inputs, the bias, the units and any peepholes. Columns for each gate's units, then zeros up to a whole line.
    /// </param>
    /// <param name="start">Shaped like the last state; null for zeros.</param>
    public static (Tensor Last, Tensor? Outputs) Run(
        VectorWidth width, CellKind cell, int units, Sweep sweep, Tensor x, Tensor weights, Tensor? start)
    {
        var operation = width switch
        {
            VectorWidth.Bits512 => For<Lanes512>(cell, units, sweep),
            VectorWidth.Bits256 => For<Lanes256>(cell, units, sweep),
            _ => For<Lanes128>(cell, units, sweep),
        };
        var results = start is null ? operation.Run(x, weights) : operation.Run(x, weights, start);
        return (results[0], sweep.EveryStep ? results[1] : null);
    }

    private static Operation For<TV>(CellKind cell, int units, Sweep sweep)
        where TV : unmanaged, ILanes<TV> => cell switch
        {
            CellKind.ReluGru => new RecurrenceKernel<TV, GruCell<Relu>>(units, sweep),
            CellKind.TanhGru => new RecurrenceKernel<TV, GruCell<Tanh>>(units, sweep),
            CellKind.Lstm => new RecurrenceKernel<TV, LstmCell<Zero>>(units, sweep),
            _ => new RecurrenceKernel<TV, LstmCell<Three>>(units, sweep),
        };
}

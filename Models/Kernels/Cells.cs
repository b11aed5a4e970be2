using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

/// <summary>
/// One vector of units of one sequence at one step. Gates and records lie <see cref="Units"/> apart, so the last vector of each
/// spills into the next. Callers therefore go through the vectors from last to first, and cells write the parts from first to last.
/// </summary>
internal unsafe struct CellSite
{
    /// <summary>The two products that feed the gates. Going backward, their gradients.</summary>
    public float* FromInput, FromState;

    /// <summary>The state's parts lie <see cref="Padded"/> apart. Outside training, these two are the same memory.</summary>
    public float* Before, After;

    /// <summary>Four values that the forward pass leaves for the backward one.</summary>
    public float* Record;

    /// <summary>The gradient of the state after the step, to be replaced by what reaches the state before it directly.</summary>
    public float* Carry;

    /// <summary>Rows that lie <see cref="WeightStride"/> apart.</summary>
    public float* Peepholes, PeepholeGradients;

    public nint Units, Padded, WeightStride;
}

internal interface ICell
{
    /// <summary>Gradients below this are dropped. They cannot move a weight, and soon after they would be slow subnormals.</summary>
    const float Negligible = 1e-20f;

    const int Recorded = 4;

    static abstract int Gates { get; }

    static abstract int StateParts { get; }

    static abstract int Peepholes { get; }

    /// <summary>Whether the gates see only the sum of the two products, which then have one gradient.</summary>
    static abstract bool SumsProducts { get; }

    static abstract void Forward<TV>(in CellSite at)
        where TV : unmanaged, ILanes<TV>;

    static abstract void Backward<TV>(in CellSite at)
        where TV : unmanaged, ILanes<TV>;

    [MethodImpl(Compile.Inline)]
    static TV Flushed<TV>(TV gradient)
        where TV : unmanaged, ILanes<TV> =>
        TV.IfAtMost(gradient, TV.All(Negligible), TV.IfAtMost(gradient, TV.All(-Negligible), gradient, default), gradient);
}

/// <summary>Gates r, u and the candidate c.</summary>
internal readonly unsafe struct GruCell<TCurve> : ICell
    where TCurve : ICurve
{
    public static int Gates => 3;

    public static int StateParts => 1;

    public static int Peepholes => 0;

    public static bool SumsProducts => false;

    [MethodImpl(Compile.Inline)]
    static void ICell.Forward<TV>(in CellSite at)
    {
        var n = at.Units;
        var r = Sigmoid.Of(TV.Load(at.FromInput) + TV.Load(at.FromState));
        var u = Sigmoid.Of(TV.Load(at.FromInput + n) + TV.Load(at.FromState + n));
        TV recalled = TV.Load(at.FromState + 2 * n), h = TV.Load(at.Before);
        var change = TCurve.Of(TV.MultiplyAdd(r, recalled, TV.Load(at.FromInput + 2 * n)));
        TV.MultiplyAdd(u, change - h, h).Store(at.After);
        r.Store(at.Record);
        u.Store(at.Record + n);
        recalled.Store(at.Record + 2 * n);
        change.Store(at.Record + 3 * n);
    }

    [MethodImpl(Compile.Inline)]
    static void ICell.Backward<TV>(in CellSite at)
    {
        var n = at.Units;
        TV r = TV.Load(at.Record), u = TV.Load(at.Record + n), recalled = TV.Load(at.Record + 2 * n), c = TV.Load(at.Record + 3 * n);
        var dh = ICell.Flushed(TV.Load(at.Carry));
        var dc = TCurve.Back(c, dh * u);
        TV dr = Sigmoid.Back(r, dc * recalled), du = Sigmoid.Back(u, dh * (c - TV.Load(at.Before)));
        (dh * (TV.All(1) - u)).Store(at.Carry);
        dr.Store(at.FromInput);
        du.Store(at.FromInput + n);
        dc.Store(at.FromInput + 2 * n);
        dr.Store(at.FromState);
        du.Store(at.FromState + n);
        (dc * r).Store(at.FromState + 2 * n);
    }
}

/// <summary>Gates i, f, the candidate g, and o; the state is h, then c. With peepholes, i and f see the old c, and o the new.</summary>
internal readonly unsafe struct LstmCell<TPeepholes> : ICell
    where TPeepholes : ISize
{
    public static int Gates => 4;

    public static int StateParts => 2;

    public static int Peepholes => TPeepholes.Value;

    public static bool SumsProducts => true;

    [MethodImpl(Compile.Inline)]
    static void ICell.Forward<TV>(in CellSite at)
    {
        var (n, old) = (at.Units, TV.Load(at.Before + at.Padded));
        var i = Sigmoid.Of(Peek(in at, 0, old, TV.Load(at.FromInput) + TV.Load(at.FromState)));
        var f = Sigmoid.Of(Peek(in at, 1, old, TV.Load(at.FromInput + n) + TV.Load(at.FromState + n)));
        var g = Tanh.Of(TV.Load(at.FromInput + 2 * n) + TV.Load(at.FromState + 2 * n));
        var c = TV.MultiplyAdd(f, old, i * g);
        var o = Sigmoid.Of(Peek(in at, 2, c, TV.Load(at.FromInput + 3 * n) + TV.Load(at.FromState + 3 * n)));
        (o * Tanh.Of(c)).Store(at.After);
        c.Store(at.After + at.Padded);
        i.Store(at.Record);
        f.Store(at.Record + n);
        g.Store(at.Record + 2 * n);
        o.Store(at.Record + 3 * n);
    }

    [MethodImpl(Compile.Inline)]
    static void ICell.Backward<TV>(in CellSite at)
    {
        var n = at.Units;
        TV i = TV.Load(at.Record), f = TV.Load(at.Record + n), g = TV.Load(at.Record + 2 * n), o = TV.Load(at.Record + 3 * n);
        TV old = TV.Load(at.Before + at.Padded), c = TV.Load(at.After + at.Padded), squashed = Tanh.Of(c);
        var dh = ICell.Flushed(TV.Load(at.Carry));
        var dOut = Sigmoid.Back(o, dh * squashed);
        var dc = Peek(in at, 2, dOut, ICell.Flushed(TV.Load(at.Carry + at.Padded)) + Tanh.Back(squashed, dh * o));
        TV di = Sigmoid.Back(i, dc * g), df = Sigmoid.Back(f, dc * old);
        default(TV).Store(at.Carry);
        Peek(in at, 0, di, Peek(in at, 1, df, dc * f)).Store(at.Carry + at.Padded);
        di.Store(at.FromInput);
        df.Store(at.FromInput + n);
        Tanh.Back(g, dc * i).Store(at.FromInput + 2 * n);
        dOut.Store(at.FromInput + 3 * n);
        if (Peepholes > 0)
        {
            float* first = at.PeepholeGradients, second = first + at.WeightStride, third = second + at.WeightStride;
            TV.MultiplyAdd(di, old, TV.Load(first)).Store(first);
            TV.MultiplyAdd(df, old, TV.Load(second)).Store(second);
            TV.MultiplyAdd(dOut, c, TV.Load(third)).Store(third);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static TV Peek<TV>(in CellSite at, nint peephole, TV seen, TV sum)
        where TV : unmanaged, ILanes<TV> =>
        Peepholes > 0 ? TV.MultiplyAdd(TV.Load(at.Peepholes + peephole * at.WeightStride), seen, sum) : sum;
}

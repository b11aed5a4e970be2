using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Almanac.Models.Kernels;

/// <summary>
/// A vector of floats. Kernels are written once against this, and compiled for each width. The runtime's own such interface is
/// not public, and its <c>Vector&lt;T&gt;</c> stops at 256 bits.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    /// <summary>Whether there are 32 vector registers rather than 16.</summary>
    static abstract bool ManyRegisters { get; }

    /// <summary>The bits moved up into the exponent's place.</summary>
    TSelf AsExponent { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf All(float value);

    static abstract TSelf Load(float* from);

    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf added);

    /// <summary>A NaN stays, since the instructions that this uses give their second operand, or the NaN.</summary>
    static abstract TSelf Clamp(TSelf x, TSelf low, TSelf high);

    /// <summary>a ≤ b ? then : otherwise. A NaN takes the second way.</summary>
    static abstract TSelf IfAtMost(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    void Store(float* into);
}

internal readonly unsafe struct Lanes512(Vector512<float> values) : ILanes<Lanes512>
{
    private readonly Vector512<float> v = values;

    public static int Count => Vector512<float>.Count;

    public static bool ManyRegisters => true;

    public Lanes512 AsExponent { [MethodImpl(Compile.Inline)] get => new((v.AsInt32() << 23).AsSingle()); }

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 All(float value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Load(float* from) => new(Vector512.Load(from));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 added) => new(Vector512.MultiplyAddEstimate(a.v, b.v, added.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Clamp(Lanes512 x, Lanes512 low, Lanes512 high) =>
        new(Vector512.MinNative(high.v, Vector512.MaxNative(low.v, x.v)));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 IfAtMost(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThanOrEqual(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public void Store(float* into) => v.Store(into);
}

internal readonly unsafe struct Lanes256(Vector256<float> values) : ILanes<Lanes256>
{
    private readonly Vector256<float> v = values;

    public static int Count => Vector256<float>.Count;

    public static bool ManyRegisters => Avx512F.VL.IsSupported;

    public Lanes256 AsExponent { [MethodImpl(Compile.Inline)] get => new((v.AsInt32() << 23).AsSingle()); }

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 All(float value) => new(Vector256.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Load(float* from) => new(Vector256.Load(from));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 added) => new(Vector256.MultiplyAddEstimate(a.v, b.v, added.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Clamp(Lanes256 x, Lanes256 low, Lanes256 high) =>
        new(Vector256.MinNative(high.v, Vector256.MaxNative(low.v, x.v)));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 IfAtMost(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThanOrEqual(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public void Store(float* into) => v.Store(into);
}

internal readonly unsafe struct Lanes128(Vector128<float> values) : ILanes<Lanes128>
{
    private readonly Vector128<float> v = values;

    public static int Count => Vector128<float>.Count;

    public static bool ManyRegisters => AdvSimd.Arm64.IsSupported;

    public Lanes128 AsExponent { [MethodImpl(Compile.Inline)] get => new((v.AsInt32() << 23).AsSingle()); }

    [MethodImpl(Compile.Inline)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128 All(float value) => new(Vector128.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes128 Load(float* from) => new(Vector128.Load(from));

    [MethodImpl(Compile.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 added) => new(Vector128.MultiplyAddEstimate(a.v, b.v, added.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes128 Clamp(Lanes128 x, Lanes128 low, Lanes128 high) =>
        new(Vector128.MinNative(high.v, Vector128.MaxNative(low.v, x.v)));

    [MethodImpl(Compile.Inline)]
    public static Lanes128 IfAtMost(Lanes128 a, Lanes128 b, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThanOrEqual(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public void Store(float* into) => v.Store(into);
}

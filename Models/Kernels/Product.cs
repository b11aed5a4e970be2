using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

/// <summary>
/// Matrix products, [m, k] by [k, n]. The rows of b and c must have room for n rounded up to whole vectors; a may lie anywhere.
/// Every sum runs through k in order, so a row's result does not depend on the rows beside it.
/// </summary>
internal static unsafe class Product<TV>
    where TV : unmanaged, ILanes<TV>
{
    /// <summary>A block of b this deep stays in the first cache, and a block of a this high in the second.</summary>
    private const int BlockDepth = 160, BlockRows = 192;

    /// <summary>c = ab.</summary>
    public static void Set(Rows c, Rows a, Rows b, int m, int k, int n, Lookahead? ahead = null) =>
        Blocks(c, a.Start, a.Stride, 1, b, m, k, n, add: false, ahead);

    /// <summary>c += ab.</summary>
    public static void Add(Rows c, Rows a, Rows b, int m, int k, int n, Lookahead? ahead = null) =>
        Blocks(c, a.Start, a.Stride, 1, b, m, k, n, add: true, ahead);

    /// <summary>c += aᵀb, where a is [k, m].</summary>
    public static void AddTransposed(Rows c, Rows a, Rows b, int m, int k, int n, Lookahead? ahead = null) =>
        Blocks(c, a.Start, 1, a.Stride, b, m, k, n, add: true, ahead);

    [MethodImpl(Compile.Hot)]
    private static void Blocks(Rows c, float* a, nint aDown, nint aAlong, Rows b, int m, int k, int n, bool add, Lookahead? ahead)
    {
        var (vectors, widest) = ((n + TV.Count - 1) / TV.Count, TV.ManyRegisters ? 4 : 2);
        var (height, depth) = (aAlong == 1 ? BlockRows : m, k <= BlockDepth ? k : Even(k, BlockDepth));
        for (var top = 0; top < m; top += height)
        {
            for (var deep = 0; deep < k; deep += depth)
            {
                var panel = new Panel
                {
                    A = a + top * aDown + deep * aAlong,
                    ADown = aDown,
                    AAlong = aAlong,
                    B = b[deep],
                    BStride = b.Stride,
                    C = c[top],
                    CStride = c.Stride,
                    Height = Math.Min(height, m - top),
                    Depth = Math.Min(depth, k - deep),
                    Adds = add || deep > 0,
                };
                for (var left = vectors; left > 0;)
                {
                    // Two panels of three vectors are quicker than one of four and one of two.
                    var width = left <= widest ? left : left < 2 * widest - 1 ? (left + 1) / 2 : widest;
                    switch (width)
                    {
                        case 1: Tiles<One>(in panel, ahead); break;
                        case 2: Tiles<Two>(in panel, ahead); break;
                        case 3: Tiles<Three>(in panel, ahead); break;
                        default: Tiles<Four>(in panel, ahead); break;
                    }

                    panel.B += width * TV.Count;
                    panel.C += width * TV.Count;
                    left -= width;
                }
            }
        }
    }

    /// <summary>The size of equal parts of at most some size.</summary>
    private static int Even(int total, int most) => (total - 1) / ((total - 1) / most + 1) + 1;

    [MethodImpl(Compile.Inline)]
    private static void Tiles<TWidth>(in Panel panel, Lookahead? ahead)
        where TWidth : ISize
    {
        nint row = 0;
        for (; panel.Height - row is >= 6 and not 8; row += 6)
        {
            ahead?.FetchSome();
            Tile<Six, TWidth>(in panel, row);
        }

        for (; panel.Height - row >= 4; row += 4)
        {
            Tile<Four, TWidth>(in panel, row);
        }

        if (panel.Height - row >= 2)
        {
            Tile<Two, TWidth>(in panel, row);
            row += 2;
        }

        if (row < panel.Height)
        {
            Tile<One, TWidth>(in panel, row);
        }
    }

    /// <summary>Keeps a tile of c in registers for a whole panel's depth. The sizes are constants, so no test of them remains.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Tile<THeight, TWidth>(in Panel panel, nint row)
        where THeight : ISize
        where TWidth : ISize
    {
        Strip<TWidth> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, right = default;
        var (down, along, stride) = (panel.ADown, panel.AAlong, panel.BStride);
        float* upper = panel.A + row * down, lower = upper + 3 * down, b = panel.B;
        for (var k = panel.Depth; k > 0; k--, upper += along, lower += along, b += stride)
        {
            right.Load(b);
            s0.Add(TV.All(upper[0]), in right);
            if (THeight.Value >= 2)
            {
                s1.Add(TV.All(upper[down]), in right);
            }

            if (THeight.Value >= 4)
            {
                s2.Add(TV.All(upper[2 * down]), in right);
                s3.Add(TV.All(lower[0]), in right);
            }

            if (THeight.Value >= 6)
            {
                s4.Add(TV.All(lower[down]), in right);
                s5.Add(TV.All(lower[2 * down]), in right);
            }
        }

        var (next, adds) = (panel.CStride, panel.Adds);
        var c = panel.C + row * next;
        s0.Store(c, adds);
        if (THeight.Value >= 2)
        {
            s1.Store(c + next, adds);
        }

        if (THeight.Value >= 4)
        {
            s2.Store(c + 2 * next, adds);
            s3.Store(c + 3 * next, adds);
        }

        if (THeight.Value >= 6)
        {
            s4.Store(c + 4 * next, adds);
            s5.Store(c + 5 * next, adds);
        }
    }

    private struct Panel
    {
        public float* A, B, C;
        public nint ADown, AAlong, BStride, CStride;
        public int Height, Depth;
        public bool Adds;
    }

    /// <summary>One row of a tile.</summary>
    private struct Strip<TWidth>
        where TWidth : ISize
    {
        private TV v0, v1, v2, v3;

        [MethodImpl(Compile.Inline)]
        public void Load(float* from)
        {
            v0 = TV.Load(from);
            v1 = TWidth.Value > 1 ? TV.Load(from + TV.Count) : default;
            v2 = TWidth.Value > 2 ? TV.Load(from + 2 * TV.Count) : default;
            v3 = TWidth.Value > 3 ? TV.Load(from + 3 * TV.Count) : default;
        }

        [MethodImpl(Compile.Inline)]
        public void Add(TV factor, in Strip<TWidth> other)
        {
            v0 = TV.MultiplyAdd(factor, other.v0, v0);
            v1 = TWidth.Value > 1 ? TV.MultiplyAdd(factor, other.v1, v1) : default;
            v2 = TWidth.Value > 2 ? TV.MultiplyAdd(factor, other.v2, v2) : default;
            v3 = TWidth.Value > 3 ? TV.MultiplyAdd(factor, other.v3, v3) : default;
        }

        [MethodImpl(Compile.Inline)]
        public readonly void Store(float* into, bool adds)
        {
            Put(v0, into, adds);
            if (TWidth.Value > 1)
            {
                Put(v1, into + TV.Count, adds);
            }

            if (TWidth.Value > 2)
            {
                Put(v2, into + 2 * TV.Count, adds);
            }

            if (TWidth.Value > 3)
            {
                Put(v3, into + 3 * TV.Count, adds);
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void Put(TV sum, float* into, bool adds) => (adds ? sum + TV.Load(into) : sum).Store(into);
    }
}

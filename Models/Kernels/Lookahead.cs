using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Almanac.Models.Kernels;

/// <summary>
/// Memory that a kernel will soon need. Products ask for a few of its lines before each tile, so that fetching hides behind
/// arithmetic; asked for all at once, they would stall the core just as the loads would.
/// </summary>
internal sealed unsafe class Lookahead(int mostRuns)
{
    private const int LinesATile = 24, LineBytes = Rows.Line * sizeof(float);

    private readonly (nint Start, nint End)[] runs = new (nint, nint)[mostRuns];
    private int current, count;

    public void Clear() => (current, count) = (0, 0);

    /// <summary>Fetching is only a hint, so any address will do.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(float* start, nint length)
    {
        var (first, end) = ((nint)start & -LineBytes, (nint)(start + length));
        if (count > 0 && first >= runs[count - 1].Start && first <= runs[count - 1].End)
        {
            runs[count - 1].End = end;
        }
        else
        {
            runs[count++] = (first, end);
        }
    }

    [MethodImpl(Compile.Hot)]
    public void FetchSome()
    {
        for (var left = LinesATile; Sse.IsSupported && left > 0 && current < count;)
        {
            var (line, end) = runs[current];
            for (; left > 0 && line < end; left--, line += LineBytes)
            {
                Sse.Prefetch1((void*)line);
            }

            runs[current].Start = line;
            current += line < end ? 0 : 1;
        }
    }
}

using Almanac.Series.Evaluation;

namespace Almanac.Series.Windows;

/// <summary>Some windows as runs of rows, in which a row that several windows hold appears once.</summary>
internal sealed class WindowRuns
{
    private readonly WindowSource source;
    private readonly List<(Origin Last, int Rows)> runs = [];

    /// <param name="origins">In any order, but only neighbours that follow each other in time share rows.</param>
    public WindowRuns(WindowSource source, ReadOnlySpan<Origin> origins, int window)
    {
        (this.source, Starts) = (source, new int[origins.Length]);
        var extensible = false;
        for (var i = 0; i < origins.Length; i++)
        {
            // A window that ends inside a gap fills it otherwise than later windows do, and so shares nothing.
            var (origin, (last, rows)) = (origins[i], i > 0 ? runs[^1] : default);
            var (added, sharing) = (origin.Row - last.Row, !source.Matrix(origin.Group).EndsInOpenGap(origin.Row));
            if (extensible && sharing && origin.Group == last.Group && added >= 0 && added < window)
            {
                (runs[^1], Rows) = ((origin, rows + added), Rows + added);
            }
            else
            {
                runs.Add((origin, window));
                Rows += window;
            }

            (Starts[i], extensible) = (Rows - window, sharing);
        }
    }

    /// <summary>Those of all runs together.</summary>
    public int Rows { get; }

    /// <summary>Each window's first row.</summary>
    public int[] Starts { get; }

    /// <summary>Laid out [row, feature].</summary>
    public void CopyTo(Span<float> into)
    {
        foreach (var (last, rows) in runs)
        {
            source.History(last, .., into[..(rows * source.Layout.Count)]);
            into = into[(rows * source.Layout.Count)..];
        }
    }
}

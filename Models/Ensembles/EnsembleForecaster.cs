using System.Runtime.CompilerServices;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Ensembles;

/// <summary>The weighted mean of its members' forecasts. Each member reads the rows through its own transform.</summary>
internal sealed class EnsembleForecaster : Forecaster
{
    private readonly ConditionalWeakTable<WindowSource, WindowSource[]> sources = [];
    private readonly List<(Forecaster Forecaster, ModelManifest Manifest)> members = [];
    private readonly double[] shares;

    public EnsembleForecaster(ModelFile file)
    {
        shares = Ensemble.Shares(file);
        try
        {
            foreach (var member in Ensemble.Members(file))
            {
                members.Add((member.LoadForecaster(), member.Manifest));
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        // With less history than this, most of the forecast would come from baselines anyway.
        var needs = members.Zip(shares[^members.Count..], (member, share) => (Rows: member.Forecaster.FewestRows, Share: share)).ToList();
        FewestRows = needs.Select(need => need.Rows).Where(rows => needs.Sum(need => need.Rows <= rows ? need.Share : 0) >= 0.5).Min();
    }

    public override int Lookback => members.Max(member => member.Forecaster.Lookback);

    public override int FewestRows { get; }

    public override void Forecast(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        var (first, own) = (new double[forecasts.Length], new double[forecasts.Length]);
        var (targets, width) = (source.Layout.Targets, source.Horizon.Steps * source.Layout.Targets);

        // Summed about the first member's forecast, so that one on which all agree comes back exactly.
        members[0].Forecaster.ForecastAny(SourcesOf(source)[0], origins, first);
        first.CopyTo(forecasts);
        for (var member = 1; member < members.Count; member++)
        {
            members[member].Forecaster.ForecastAny(SourcesOf(source)[member], origins, own);
            for (var i = 0; i < origins.Length; i++)
            {
                var group = shares.Length == members.Count ? null : source.Transform.PositionOf(source.Table.Groups[origins[i].Group].Id);
                for (var value = i * width; value < (i + 1) * width; value++)
                {
                    var row = (group * targets + value % targets) * members.Count ?? shares.Length - members.Count;
                    forecasts[value] += shares[row + member] * (own[value] - first[value]);
                }
            }
        }

        source.Transform.Bound(forecasts);
    }

    public override IReadOnlyList<Attention> Explain(WindowSource source, Origin origin) =>
    [
        .. members.Zip(SourcesOf(source)).SelectMany(
            pair => pair.First.Forecaster.Explain(pair.Second, origin),
            (pair, layer) => layer with { Name = $"{pair.First.Manifest.Model}: {layer.Name}" }),
    ];

    public override void Dispose()
    {
        members.ForEach(member => member.Forecaster.Dispose());
        base.Dispose();
    }

    private WindowSource[] SourcesOf(WindowSource source) => sources.GetValue(
        source, shared => [.. members.Select(member => new WindowSource(shared.Table, member.Manifest.Transform, shared.Horizon))]);
}

using Almanac.Models.Baselines;
using Almanac.Models.Boosting;
using Almanac.Models.Classical;
using Almanac.Models.Convolutional;
using Almanac.Models.Linear;
using Almanac.Models.Modern;
using Almanac.Models.Recurrent;
using Almanac.Models.Smoothing;
using Almanac.Series;

namespace Almanac.Models;

internal static class Catalogue
{
    /// <summary>Every model, the simplest first.</summary>
    public static IReadOnlyList<Model> All { get; } =
    [
        new Naive(),
        new Average(),
        new SeasonalNaive(),
        new Theta(),
        new Ets(),
        new Ar(),
        new LRidge(),
        new DirectLinear(),
        new Lsvr(),
        new Setar(),
        new Arima(),
        new Trmf(),
        new GaussianProcess(),
        new RandomForest(),
        new LightGbm(),
        new NHits(),
        new PatchTst(),
        new LstNetSkip(),
        new LstNetAttn(),
        new TpaLstm(),
        new MtNet(),
        new RnnPi(),
        new RnnA(),
        new PlainGru(),
        new PlainLstm(),
        new LuongLstm(),
        new DaRnn(),
        new MTcn(),
        new VarMlp(),
        new Tcn(),
        new ConvLstm(),
        new MalstmFcn(),
    ];

    /// <exception cref="InputException">No model has this name, in any case.</exception>
    public static Model Find(string name) =>
        All.FirstOrDefault(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(Names.Unknown("model", name, All.Select(model => model.Name)));
}

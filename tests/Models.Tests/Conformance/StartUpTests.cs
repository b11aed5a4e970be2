using System.Reflection;
using System.Runtime.Loader;
using Almanac.Tuning;

namespace Almanac.Models.Tests;

/// <summary>
/// Loading libtorch takes longer than a whole baseline run. These run on a private copy of the product to see who asks.
/// </summary>
public class StartUpTests
{
    [Fact]
    public void Only_fitting_a_network_loads_libtorch()
    {
        var context = new WatchedContext();
        context.Call(nameof(UseAllButNetworks));
        Assert.False(context.AskedForLibtorch);
        context.Call(nameof(FitNetwork));
        Assert.True(context.AskedForLibtorch);
    }

    [Fact]
    public void Only_fitting_a_forest_loads_its_library()
    {
        var context = new WatchedContext();
        context.Call(nameof(Serve), "random-forest", FitForest());
        Assert.False(context.AskedForForests);
        context.Call(nameof(FitForest));
        Assert.True(context.AskedForForests);
    }

    [Fact]
    public void Only_fitting_boosted_trees_loads_LightGBM()
    {
        var context = new WatchedContext();
        context.Call(nameof(Serve), "lightgbm", FitBoostedTrees());
        Assert.False(context.AskedForLightGbm);
        context.Call(nameof(FitBoostedTrees));
        Assert.True(context.AskedForLightGbm);
    }

    private static byte[] FitBoostedTrees() => Tables.Waves().Under().Run("lightgbm").ModelFile;

    private static byte[] FitForest() => Tables.Waves().Under(horizon: 1).Run("random-forest").ModelFile;

    private static void Serve(string name, byte[] modelFile)
    {
        var (model, problem) = (Catalogue.Find(name), Tables.Waves().Under());
        _ = model.WhyUnfit(model.Complete(model.DefaultGrid(problem.Shape)[0], problem.Shape), problem.Shape);
        using var predictor = ModelFile.Load(modelFile);
        predictor.Forecast(problem.Table);
    }

    private static void UseAllButNetworks()
    {
        var problem = Tables.Shops().Under();
        foreach (var model in Catalogue.All)
        {
            _ = model.DefaultGrid(problem.Shape);
            _ = model.WhyUnfit(model.Complete(Configuration.Empty, problem.Shape), problem.Shape);
            _ = model.Kind == ModelKind.Network ? null : problem.Run(model.Name).Forecast(problem.Table);
        }
    }

    private static void FitNetwork() => Tables.Waves().Under().Run("lstnet-skip");

    private sealed class WatchedContext : AssemblyLoadContext
    {
        public bool AskedForLibtorch { get; private set; }

        public bool AskedForForests { get; private set; }

        public bool AskedForLightGbm { get; private set; }

        public void Call(string method, params object[] arguments) =>
            LoadFromAssemblyName(typeof(StartUpTests).Assembly.GetName()).GetType(typeof(StartUpTests).FullName)
                .GetMethod(method, BindingFlags.NonPublic | BindingFlags.Static).Invoke(null, arguments);

        protected override Assembly Load(AssemblyName name)
        {
            AskedForForests |= name.Name.StartsWith("Microsoft.ML", StringComparison.Ordinal);
            return name.Name.StartsWith("Almanac", StringComparison.Ordinal) || name.Name == "TorchSharp"
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll"))
                : null;
        }

        protected override nint LoadUnmanagedDll(string unmanagedDllName)
        {
            AskedForLibtorch |= unmanagedDllName.Contains("torch", StringComparison.OrdinalIgnoreCase);
            AskedForLightGbm |= unmanagedDllName.Contains("lightgbm", StringComparison.Ordinal);
            return 0;
        }
    }
}

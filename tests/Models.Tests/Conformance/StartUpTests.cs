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
        var tests = context.LoadFromAssemblyName(typeof(StartUpTests).Assembly.GetName()).GetType(typeof(StartUpTests).FullName);
        void Call(string method) => tests.GetMethod(method, BindingFlags.NonPublic | BindingFlags.Static).Invoke(null, null);

        Call(nameof(UseAllButNetworks));
        Assert.False(context.AskedForLibtorch);
        Call(nameof(FitNetwork));
        Assert.True(context.AskedForLibtorch);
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

        protected override Assembly Load(AssemblyName name) =>
            name.Name.StartsWith("Almanac", StringComparison.Ordinal) || name.Name == "TorchSharp"
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll"))
                : null;

        protected override nint LoadUnmanagedDll(string unmanagedDllName)
        {
            AskedForLibtorch |= unmanagedDllName.Contains("torch", StringComparison.OrdinalIgnoreCase);
            return 0;
        }
    }
}

using System.Reflection;

namespace Almanac.Product.Tests.Rigs;

/// <summary>The real grains, with something happening just before the first use of one kind.</summary>
public class MeddledGrains : DispatchProxy
{
    private IGrainFactory real;
    private Type kind;
    private Action meddle;

    public static IGrainFactory BeforeFirst<TGrain>(IGrainFactory real, Action meddle)
    {
        var grains = Create<IGrainFactory, MeddledGrains>();
        var proxy = (MeddledGrains)grains;
        (proxy.real, proxy.kind, proxy.meddle) = (real, typeof(TGrain), meddle);
        return grains;
    }

    protected override object Invoke(MethodInfo targetMethod, object[] args)
    {
        if (targetMethod.ReturnType == kind)
        {
            Interlocked.Exchange(ref meddle, null)?.Invoke();
        }

        return targetMethod.Invoke(real, args);
    }
}

using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>
/// One of libtorch's own recurrent layers, which is cuDNN's on a GPU, run on a copy of our weights. TorchSharp offers them only as
/// modules that own their parameters.
/// </summary>
/// <param name="arrange">Our weights as libtorch lays them out: for the inputs, for the state, and the bias.</param>
internal sealed class LibraryRecurrence<TModule>(Func<TModule> create, Func<Tensor[]> arrange) : IWeightCopy
    where TModule : nn.Module
{
    private static readonly string[] Names = ["weight_ih_l0", "weight_hh_l0", "bias_ih_l0"];

    private readonly Lock gate = new();
    private TModule? module;
    private Parameter[] parameters = [];
    private bool current;

    /// <summary>Call inside a dispose scope.</summary>
    public TModule Module
    {
        get
        {
            lock (gate)
            {
                module ??= Create();
                if (!current)
                {
                    using var frozen = no_grad();
                    foreach (var (theirs, ours) in parameters.Zip(arrange()))
                    {
                        theirs.copy_(ours);
                    }
                }

                current = true;
                return module;
            }
        }
    }

    public void Outdate() => current = false;

    public void HandBackGradients()
    {
        using var scope = NewDisposeScope();
        foreach (var (theirs, ours) in parameters.Zip(module is null ? [] : arrange()))
        {
            if (theirs.grad is { } gradient)
            {
                ours.backward([gradient]);
                theirs.grad = null;
            }
        }
    }

    public void Dispose()
    {
        module?.Dispose();
        (module, parameters, current) = (null, [], false);
    }

    private TModule Create()
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        var made = create();
        var all = made.named_parameters().ToDictionary(named => named.name, named => named.parameter);
        scope.Detach([.. all.Values]);
        parameters = Array.ConvertAll(Names, name => all[name]);

        // Our cells have one bias, where libtorch's have two.
        all["bias_hh_l0"].copy_(zeros_like(all["bias_hh_l0"])).requires_grad = false;
        return made;
    }
}

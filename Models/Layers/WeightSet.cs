using Almanac.Models.Files;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>One named array of a layer's weights.</summary>
/// <param name="start">The first value at each position, counted row-major.</param>
internal sealed class Weight(string name, long[] shape, Func<int, Noise, double> start)
{
    private Tensor? value;

    public string Name => name;

    public long[] Shape => shape;

    public long Count { get; } = shape.Aggregate(1L, (count, length) => count * length);

    public Func<int, Noise, double> Start => start;

    /// <summary>Whether weight decay pulls it towards zero.</summary>
    public bool Decays { get; set; } = true;

    public Tensor Value
    {
        get => value ?? throw new InvalidOperationException($"'{name}' has not been placed on a device.");
        set => this.value = value;
    }
}

/// <summary>Some weights in the form that a kernel or a library wants, kept for as long as they stay the same.</summary>
internal interface IWeightCopy : IDisposable
{
    void Outdate();

    /// <summary>Adds any gradients that the copy has collected to those of the weights.</summary>
    void HandBackGradients();
}

/// <summary>All weights of a network. Layers declare them without libtorch; placed, they are views of one flat buffer.</summary>
internal sealed class WeightSet : IDisposable
{
    private readonly List<Weight> weights = [];
    private readonly List<Tensor> owned = [];
    private readonly List<IWeightCopy> copies = [];
    private Placement? placement;

    /// <summary>Those declared so far.</summary>
    public IReadOnlyList<Weight> Declared => [.. weights];

    public long Count => weights.Sum(weight => weight.Count);

    /// <summary>Whether a layer learns from statistics of the batch, which then cannot be taken in pieces.</summary>
    public bool NeedsWholeBatch { get; set; }

    /// <summary>Whoever writes to this calls <see cref="Changed"/>.</summary>
    public Tensor Flat => owned[0];

    public Placement Placement => placement ?? throw new InvalidOperationException("The weights have not been placed on a device.");

    public T Track<T>(T copy)
        where T : IWeightCopy
    {
        copies.Add(copy);
        return copy;
    }

    public void Changed() => copies.ForEach(copy => copy.Outdate());

    /// <summary>Call after the backward passes, before the gradients are read.</summary>
    public void CompleteGradients() => copies.ForEach(copy => copy.HandBackGradients());

    public Weight Add(string name, long[] shape, Func<int, Noise, double> start)
    {
        weights.Add(new Weight(name, shape, start));
        return weights[^1];
    }

    /// <summary>Weights that start uniform within 1/√<paramref name="fanIn"/>.</summary>
    public Weight Uniform(string name, long[] shape, int fanIn) =>
        Add(name, shape, (_, noise) => noise.Uniform(1 / Math.Sqrt(fanIn)));

    public Weight Zeros(string name, long[] shape) => Add(name, shape, (_, _) => 0);

    /// <summary>Puts the weights on a device, all zero.</summary>
    public void Place(Placement where)
    {
        using var scope = NewDisposeScope();
        placement = where;
        owned.Add(placement.Zeros(Count).DetachFromDisposeScope());
        foreach (var (weight, view) in Views(Flat))
        {
            owned.Add(weight.Value = view.detach().DetachFromDisposeScope());
        }
    }

    public void Start(Noise noise)
    {
        foreach (var (index, weight) in weights.Index())
        {
            var (values, own) = (new double[weight.Count], noise.For(index));
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = weight.Start(i, own.For(i));
            }

            Placement.Restore(StoredArray.Of(values, weight.Shape), weight.Value);
        }

        Changed();
    }

    /// <summary>Has every backward pass add its gradients to a buffer laid out like <see cref="Flat"/>.</summary>
    public void CollectGradientsIn(Tensor gradients)
    {
        using var scope = NewDisposeScope();
        foreach (var (weight, view) in Views(gradients))
        {
            weight.Value.requires_grad = true;
            weight.Value.grad = view.detach();
        }
    }

    /// <summary>Ones for the weights that decay and zeros for the rest, laid out like <see cref="Flat"/>.</summary>
    public Tensor DecayMask()
    {
        using var scope = NewDisposeScope();
        var mask = ones_like(Flat);
        foreach (var (_, view) in Views(mask).Where(pair => !pair.Weight.Decays))
        {
            view.copy_(zeros_like(view));
        }

        return mask.DetachFromDisposeScope();
    }

    public Dictionary<string, StoredArray> Store() =>
        weights.ToDictionary(weight => weight.Name, weight => Placement.Store(weight.Value));

    public void Restore(IReadOnlyDictionary<string, StoredArray> arrays)
    {
        weights.ForEach(weight => Placement.Restore(StoredArray.Find(arrays, weight.Name, weight.Shape), weight.Value));
        Changed();
    }

    public void Dispose()
    {
        copies.ForEach(copy => copy.Dispose());
        owned.ForEach(tensor => tensor.Dispose());
        owned.Clear();
    }

    private IEnumerable<(Weight Weight, Tensor View)> Views(Tensor flat)
    {
        var first = 0L;
        foreach (var weight in weights)
        {
            yield return (weight, flat.narrow(0, first, weight.Count).view(weight.Shape));
            first += weight.Count;
        }
    }
}

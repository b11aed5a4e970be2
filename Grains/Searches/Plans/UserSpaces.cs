using Almanac.Models;
using Almanac.Series;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Reads <see cref="SearchSettings.Set"/> into a space for each model.</summary>
internal static class UserSpaces
{
    public static Dictionary<Model, Space> Read(IReadOnlyDictionary<string, IReadOnlyList<ParameterValue>> set, List<Model> models)
    {
        var axes = models.ToDictionary(model => model, _ => new SortedDictionary<string, Dimension>(StringComparer.Ordinal));

        // A key with a model's name comes last, so that it overrides the same key without.
        foreach (var (key, values) in set.OrderBy(pair => pair.Key.Contains('.', StringComparison.Ordinal)))
        {
            foreach (var (model, parameter) in Owners(key, models))
            {
                axes[model][parameter.Name] = values switch
                {
                    [] => throw new InputException($"--set {key} has no values."),
                    [var only] when Range(parameter, only) is { } range => range,
                    _ => new Dimension(parameter.Name, [.. values.Select(value => Accept(model, parameter, value)).Distinct()]),
                };
            }
        }

        return axes.ToDictionary(pair => pair.Key, pair => new Space([.. pair.Value.Values]));
    }

    private static List<(Model Model, Parameter Parameter)> Owners(string key, List<Model> models)
    {
        var name = key;
        if (key.Split('.', 2) is [var prefix, var rest])
        {
            var model = Catalogue.Find(prefix);
            (models, name) = models.Contains(model)
                ? ((List<Model>)[model], rest)
                : throw new InputException($"--set {key} is for {model.Name}, which is not among --models.");
        }

        var all = models.SelectMany(model => model.Parameters, (model, parameter) => (Model: model, Parameter: parameter)).ToList();
        var owners = all.FindAll(pair => pair.Parameter.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return owners.Count > 0
            ? owners
            : throw new InputException(Names.Unknown(
                models is [var only] ? $"{only.Name} parameter" : "parameter", name, all.Select(pair => pair.Parameter.Name)));
    }

    private static Dimension? Range(Parameter parameter, ParameterValue value)
    {
        try
        {
            return Dimension.Parse(parameter, value.ToString());
        }
        catch (FormatException error)
        {
            throw new InputException($"In --set: {error.Message}", error);
        }
    }

    private static ParameterValue Accept(Model model, Parameter parameter, ParameterValue value) => parameter.Accept(value)
        ?? throw new InputException($"--set {parameter.Name} has '{value}'; for {model.Name} it must be {parameter.Rule}.");
}

using System.Globalization;

namespace Almanac.Tuning;

/// <summary>One setting of a model, with the values it accepts.</summary>
internal abstract record Parameter(string Name, string Summary)
{
    /// <summary>The value when none is set; null when the model works it out from the data or from another parameter.</summary>
    public ParameterValue? Default { get; init; }

    /// <summary>The accepted values in words, to follow "must be".</summary>
    public abstract string Rule { get; }

    /// <summary>The value in this parameter's own type ("24" becomes 24), or null when it breaks the rule.</summary>
    public abstract ParameterValue? Accept(ParameterValue value);

    protected static double? Number(ParameterValue value) =>
        double.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
}

internal sealed record IntParameter(string Name, string Summary, int Min, int Max) : Parameter(Name, Summary)
{
    public override string Rule => $"a whole number from {Min} to {Max}";

    public override ParameterValue? Accept(ParameterValue value) =>
        Number(value) is { } number && double.IsInteger(number) && number >= Min && number <= Max ? number : default(ParameterValue?);
}

internal sealed record RealParameter(string Name, string Summary, double Min, double Max) : Parameter(Name, Summary)
{
    public override string Rule => FormattableString.Invariant($"a number from {Min} to {Max}");

    public override ParameterValue? Accept(ParameterValue value) =>
        Number(value) is { } number && number >= Min && number <= Max ? number : default(ParameterValue?);
}

internal sealed record ChoiceParameter(string Name, string Summary, IReadOnlyList<string> Choices) : Parameter(Name, Summary)
{
    public override string Rule => $"one of {string.Join(", ", Choices)}";

    public override ParameterValue? Accept(ParameterValue value) =>
        Choices.FirstOrDefault(choice => choice.Equals(value.ToString(), StringComparison.OrdinalIgnoreCase)) is { } match
            ? match
            : default(ParameterValue?);
}

internal sealed record FlagParameter(string Name, string Summary) : Parameter(Name, Summary)
{
    public override string Rule => "true or false";

    public override ParameterValue? Accept(ParameterValue value) =>
        bool.TryParse(value.ToString(), out var flag) ? flag : default(ParameterValue?);
}

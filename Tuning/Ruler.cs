namespace Almanac.Tuning;

/// <summary>Lays a dimension's values out on places from 0 to 1, so that a sampler can treat all dimensions alike.</summary>
internal abstract class Ruler
{
    /// <summary>How many values there are; infinite for real numbers.</summary>
    public abstract double Count { get; }

    /// <summary>Whether near places hold like values, as they do for numbers and not for words.</summary>
    public virtual bool IsOrdered => true;

    public static Ruler Of(Dimension dimension) => dimension.Range is { } range ? new Ranged(range) : new Listed(dimension.Values);

    public abstract ParameterValue ValueAt(double place);

    /// <summary>One of finitely many values.</summary>
    public abstract ParameterValue Value(int index);

    /// <summary>A number beyond the dimension lies at its nearer end. NaN for any other value that has no place.</summary>
    public abstract double PlaceOf(ParameterValue value);

    /// <summary>Each value has an equal stretch; numbers are in order.</summary>
    private sealed class Listed : Ruler
    {
        private readonly ParameterValue[] values;

        public Listed(IReadOnlyList<ParameterValue> listed)
        {
            IsOrdered = listed.All(value => value.Value is double);
            values = IsOrdered ? [.. listed.Distinct().OrderBy(value => (double)value.Value)] : [.. listed.Distinct()];
        }

        public override double Count => values.Length;

        public override bool IsOrdered { get; }

        public override ParameterValue ValueAt(double place) => values[Math.Min((int)(place * Count), values.Length - 1)];

        public override ParameterValue Value(int index) => values[index];

        public override double PlaceOf(ParameterValue value)
        {
            if (IsOrdered && value.Value is double number)
            {
                var above = Array.FindIndex(values, other => (double)other.Value >= number);
                return above < 0 ? 1 : (above + (values[above] == value ? 0.5 : 0)) / Count;
            }

            return Array.IndexOf(values, value) is >= 0 and var index ? (index + 0.5) / Count : double.NaN;
        }
    }

    private sealed class Ranged(Interval range) : Ruler
    {
        public override double Count => range.IsWhole ? range.High - range.Low + 1 : double.PositiveInfinity;

        // The ends of a whole range get as wide a stretch as the numbers between them.
        private double Margin => range.IsWhole ? 0.5 : 0;

        private double Start => Warp(range.Low - Margin);

        private double Length => Warp(range.High + Margin) - Start;

        public override ParameterValue ValueAt(double place)
        {
            var number = range.IsLogarithmic ? Math.Exp(Start + place * Length) : Start + place * Length;

            // Adding zero turns -0 into 0.
            return Length > 0 ? Math.Clamp(range.IsWhole ? Math.Round(number) : Shorten(number), range.Low, range.High) + 0.0 : range.Low;
        }

        public override ParameterValue Value(int index) => range.Low + index;

        public override double PlaceOf(ParameterValue value) =>
            value.Value is double number ? (Warp(Math.Clamp(number, range.Low, range.High)) - Start) / Length : double.NaN;

        private double Warp(double number) => range.IsLogarithmic ? Math.Log(number) : number;

        /// <summary>Rounds to a thousandth of the range's magnitude, or on a logarithmic one to three digits if that is finer.</summary>
        private double Shorten(double number)
        {
            var size = Math.Min(range.High - range.Low, range.IsLogarithmic ? 10 * number : double.PositiveInfinity);
            var decimals = 3 - (int)Math.Floor(Math.Log10(size));
            var power = Math.Pow(10, Math.Abs(decimals));
            return decimals >= 0 ? Math.Round(number * power) / power : Math.Round(number / power) * power;
        }
    }
}

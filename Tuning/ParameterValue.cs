using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Almanac;

/// <summary>The value of a model's parameter: a number, a word, or true or false.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct ParameterValue
{
    private ParameterValue(object value) => Value = value;

    /// <summary>A <see cref="double"/>, a <see cref="string"/> or a <see cref="bool"/>.</summary>
    public object Value { get; }

    public static implicit operator ParameterValue(double number) =>
        double.IsFinite(number) ? new(number) : new(number.ToString(CultureInfo.InvariantCulture));

    public static implicit operator ParameterValue(string word) => new(word);

    public static implicit operator ParameterValue(bool flag) => new(flag);

    public override string ToString() => Value switch
    {
        double number => number.ToString(CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        _ => Value as string ?? "",
    };

    internal sealed class Converter : JsonConverter<ParameterValue>
    {
        public override ParameterValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType switch
            {
                JsonTokenType.Number => (ParameterValue)reader.GetDouble(),
                JsonTokenType.String => (ParameterValue)reader.GetString()!,
                JsonTokenType.True or JsonTokenType.False => (ParameterValue)reader.GetBoolean(),
                _ => throw new JsonException("A parameter's value is a number, a string, true or false."),
            };

        public override void Write(Utf8JsonWriter writer, ParameterValue value, JsonSerializerOptions options)
        {
            switch (value.Value)
            {
                case double number:
                    writer.WriteNumberValue(number);
                    break;
                case bool flag:
                    writer.WriteBooleanValue(flag);
                    break;
                default:
                    writer.WriteStringValue(value.ToString());
                    break;
            }
        }
    }
}

using System.Reflection;
using System.Text.Json.Serialization.Metadata;
using Almanac.Grains;
using Almanac.Series;

namespace Almanac.Product.Tests.Compatibility;

/// <summary>
/// Orleans knows a call by its C# signature, and a message or an exception by its type's full name. So an older silo, SDK or guest
/// fails on a line of the approved list that is changed or removed. Lines may be added, though an older reader fails on a new enum
/// member if it is sent one, and takes a new exception for an unexpected failure.
/// </summary>
public class WireTests
{
    [Fact]
    public void Calls_messages_and_exceptions_are_as_approved() =>
        Approved.Check("wire.txt", string.Join('\n', Lines().Order(StringComparer.Ordinal)));

    private static List<string> Lines()
    {
        AlmanacJson.Options.MakeReadOnly(populateMissingResolver: true);
        var (lines, seen) = (new List<string>(), new HashSet<Type>());
        Type[] types = [.. typeof(ILibraryGrain).Assembly.GetTypes(), .. typeof(AlmanacException).Assembly.GetTypes()];
        lines.AddRange(types.Where(type => type.IsVisible && type.IsAssignableTo(typeof(AlmanacException)))
            .Select(type => $"exception {type} : {type.BaseType}"));
        foreach (var grain in types.Where(type => type.IsInterface && type.IsAssignableTo(typeof(IGrain))))
        {
            lines.Add($"grain {grain} = {grain.GetCustomAttribute<AliasAttribute>()?.Alias}");
            foreach (var method in grain.GetMethods())
            {
                var parameters = method.GetParameters().Select(parameter => parameter.ParameterType).ToList();
                lines.Add($"call {grain}.{method.Name}({string.Join(", ", parameters)}) : {method.ReturnType}");
                parameters.ForEach(Visit);
                Visit(method.ReturnType);
            }
        }

        return lines;

        void Visit(Type type)
        {
            if (!seen.Add(type))
            {
                return;
            }

            Array.ForEach(type.IsArray ? [type.GetElementType()] : type.GenericTypeArguments, Visit);
            if (type.IsArray || !type.FullName.StartsWith("Almanac.", StringComparison.Ordinal))
            {
                return;
            }

            lines.Add($"message {type}");
            if (type.IsEnum)
            {
                lines.AddRange(Enum.GetNames(type).Select(name => $"message {type}.{name}"));
            }
            else if (AlmanacJson.Options.GetTypeInfo(type) is { Kind: JsonTypeInfoKind.Object } shape)
            {
                foreach (var field in shape.Properties.Where(field => field.Get is not null))
                {
                    lines.Add($"message {type}.{field.Name} : {field.PropertyType}{(field.IsRequired ? ", required" : "")}");
                    Visit(field.PropertyType);
                }
            }
        }
    }
}

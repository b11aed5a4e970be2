namespace Almanac.Product.Tests.Compatibility;

/// <summary>Texts that users' programs rely on, kept in Approved/ so that any change to one shows in review.</summary>
internal static class Approved
{
    public static void Check(string name, string text)
    {
        var approved = Repository.File($"tests/Product.Tests/Compatibility/Approved/{name}");
        var received = Path.ChangeExtension(approved, $"received{Path.GetExtension(name)}");
        text = $"{text.ReplaceLineEndings("\n").TrimEnd()}\n";
        File.Delete(received);
        if (!File.Exists(approved) || File.ReadAllText(approved) != text)
        {
            File.WriteAllText(received, text);
            Assert.Fail($"{name} has changed. If {received} takes nothing away from what programs may use, put it in that file's place.");
        }
    }
}

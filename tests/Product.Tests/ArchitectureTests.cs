using System.Reflection;
using System.Xml.Linq;

namespace Almanac.Product.Tests;

public class ArchitectureTests
{
    [Theory]
    [InlineData("Series", "", "Orleans TorchSharp Dapper Microsoft.Data Npgsql")]
    [InlineData("Tuning", "", "Orleans TorchSharp Dapper Microsoft.Data Npgsql")]
    [InlineData("Models", "Series Tuning", "Orleans Dapper Microsoft.Data Npgsql")]
    [InlineData("Grains.Interfaces", "Series Tuning", "Orleans.Runtime TorchSharp Dapper Microsoft.Data Npgsql")]
    [InlineData("Grains", "Series Tuning Models Grains.Interfaces", "TorchSharp Dapper Microsoft.Data Npgsql System.Data")]
    [InlineData("Client", "Series Tuning Grains.Interfaces", "Orleans.Runtime TorchSharp Dapper Microsoft.Data Npgsql AspNetCore.Http")]
    [InlineData("Silo", "Series Tuning Models Grains.Interfaces Grains Client", "TorchSharp")]
    [InlineData("Cli", "Series Tuning Grains.Interfaces Client Silo", "TorchSharp Dapper Microsoft.Data Npgsql")]
    public void A_project_uses_only_what_it_may(string project, string allowed, string forbidden)
    {
        var used = Assembly.Load(project == "Cli" ? "almanac" : $"Almanac.{project}").GetReferencedAssemblies().Select(name => name.Name)
            .ToList();
        var ours = used.Where(name => name.StartsWith("Almanac.", StringComparison.Ordinal)).Select(name => name["Almanac.".Length..]);

        Assert.Empty(
            ours.Union(References(project, "ProjectReference").Select(Path.GetFileNameWithoutExtension)).Except(allowed.Split(' ')));
        Assert.DoesNotContain(
            used.Union(References(project, "PackageReference")),
            name => forbidden.Split(' ').Any(banned => name.Contains(banned, StringComparison.Ordinal)));
    }

    [Fact]
    public void Tuning_needs_no_package() => Assert.Empty(References("Tuning", "PackageReference"));

    [Fact]
    public void Folders_are_named_for_the_domain() => Assert.DoesNotContain(
        Directory.EnumerateFiles(Repository.Root, "*.cs", SearchOption.AllDirectories),
        file => Path.GetRelativePath(Repository.Root, file).Split(Path.DirectorySeparatorChar)
            .Any(part => part is "Helpers" or "Utils" or "Common"));

    private static IEnumerable<string> References(string project, string kind) =>
        XDocument.Load(Repository.File($"{project}/{project}.csproj")).Descendants(kind)
            .Select(reference => (string)reference.Attribute("Include"));
}

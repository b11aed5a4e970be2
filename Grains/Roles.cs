namespace Almanac.Grains;

/// <summary>What a silo does. Its roles are the keys of its metadata.</summary>
internal static class Roles
{
    public const string Serving = "serving", Training = "training";
}

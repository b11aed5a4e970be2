namespace Almanac;

/// <summary>The call is well formed, but what is stored forbids it, as when a name is taken. Nothing was changed.</summary>
public sealed class ConflictException(string message) : InputException(message);

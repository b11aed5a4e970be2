namespace Almanac;

/// <summary>A failure with a message written for the user.</summary>
public class AlmanacException(string message, Exception? innerException = null) : Exception(message, innerException);

/// <summary>The input or an option is wrong. Nothing was stored.</summary>
public class InputException(string message, Exception? innerException = null) : AlmanacException(message, innerException);

/// <summary>The dataset, search or model asked for does not exist.</summary>
public sealed class NotFoundException(string message) : InputException(message);

/// <summary>The call is well formed, but what is stored forbids it, as when a name is taken. Nothing was changed.</summary>
public sealed class ConflictException(string message) : InputException(message);

/// <summary>The API key is wrong or absent, or the other side's certificate is not trusted.</summary>
public sealed class AccessDeniedException(string message) : InputException(message);

/// <summary>The cluster could not be reached. The same call may succeed later.</summary>
public class UnavailableException(string message, Exception? innerException = null) : AlmanacException(message, innerException);

/// <summary>The silo has as many forecasts or uploads under way as it allows.</summary>
public sealed class OverloadedException(string message) : UnavailableException(message);

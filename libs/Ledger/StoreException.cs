namespace ShockPlatform.Ledger;

/// <summary>The store cannot be used, or does not hold what it should. The message is for the user.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);

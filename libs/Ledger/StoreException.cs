namespace ShockPlatform.Ledger;

/// <summary>The store cannot be used. The message is for the user.</summary>
internal sealed class StoreException(string message, Exception? cause = null)
    : Exception(message, cause);

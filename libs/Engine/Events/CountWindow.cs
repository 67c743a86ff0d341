namespace ShockPlatform.Engine.Events;

/// <summary>The times in (From, To], in years.</summary>
internal readonly record struct CountWindow(int Unit, double From, double To);

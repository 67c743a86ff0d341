namespace ShockPlatform.Engine.Core;

/// <summary>Something that a model can do, or the reason why it cannot.</summary>
internal readonly record struct Ability<T>
    where T : class
{
    public Ability(T value) => Value = value;

    /// <param name="whyNot">A sentence for the user.</param>
    public Ability(string whyNot) => WhyNot = whyNot;

    public T? Value { get; }

    public string? WhyNot { get; }

    /// <summary>For a step whose job was refused unless the model has the ability.</summary>
    public T Required => Value ?? throw new InvalidOperationException(WhyNot);

    /// <summary>This ability, unless something stands in its way.</summary>
    public Ability<T> Unless(string? obstacle) => obstacle is null ? this : new(obstacle);
}

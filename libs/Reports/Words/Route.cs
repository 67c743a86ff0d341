namespace ShockPlatform.Reports.Words;

/// <summary>A value within a job or a result, with the way to it from the top.</summary>
internal sealed record Route(object Value)
{
    /// <summary>Null at the top.</summary>
    public Route? Parent { get; private init; }

    /// <summary>The field of the parent that holds it.</summary>
    public string Key { get; private init; } = "";

    /// <summary>Its key in a map, or its name in a list, or else its place there from 1.</summary>
    public string Name { get; init; } = "";

    /// <summary>Each step down from the top, ending with this one.</summary>
    public IEnumerable<Route> Steps => Parent is null ? [] : Parent.Steps.Append(this);

    public Route Into(string key, object value) => new(value) { Parent = this, Key = key };
}

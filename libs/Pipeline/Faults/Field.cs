namespace ShockPlatform.Pipeline.Faults;

/// <summary>
/// A place in a job, such as model.collective.units[0].name, with the checks that report against
/// it.
/// </summary>
internal readonly record struct Field(JobSource Source, string Path)
{
    public Field this[string key] => this with { Path = Path.Length == 0 ? key : $"{Path}.{key}" };

    public Field this[int index] => this with { Path = $"{Path}[{index}]" };

    public void Report(string message) => Source.Report(Path, message);

    /// <summary>Call before some checks, to ask afterwards whether they found a fault.</summary>
    public FaultMark Mark() => new(Source.Faults, Source.Faults.Count);

    /// <summary>
    /// A message from a newer client can hold an enum value that this version has no name for.
    /// </summary>
    public T Known<T>(T value)
        where T : struct, Enum
    {
        RefuseUnavailable(!Enum.IsDefined(value));
        return value;
    }

    /// <summary>An enum's value, or its default if none is given.</summary>
    public T Choice<T>(T value, T otherwise)
        where T : struct, Enum => Known(value).Equals(default(T)) ? otherwise : value;

    /// <summary>Reports a fault, and gives the null that stands for one.</summary>
    public T? Refuse<T>(string message)
        where T : class
    {
        Report(message);
        return null;
    }

    /// <summary>A fault that only a run can find, to be thrown.</summary>
    public BadInputException Refusal(string message) => new(Source.FaultAt(Path, message));

    /// <summary>
    /// Refuses a key that the schema has and the engine cannot yet honour, if it is given.
    /// </summary>
    public void RefuseUnavailable(bool isGiven = true)
    {
        if (isGiven)
        {
            Report("is not available in this version.");
        }
    }

    /// <summary>
    /// The value of a number that must be given. NaN after a fault, which every later comparison
    /// passes over.
    /// </summary>
    public double Required(bool isGiven, double value, Bounds bounds)
    {
        if (isGiven)
        {
            return Checked(value, bounds);
        }

        Report($"is missing. Give {bounds.Description}.");
        return double.NaN;
    }

    /// <summary>The value, or NaN after a fault.</summary>
    public double Checked(double value, Bounds bounds)
    {
        if (bounds.Contains(value))
        {
            return value;
        }

        Report(bounds.Complaint(value));
        return double.NaN;
    }
}

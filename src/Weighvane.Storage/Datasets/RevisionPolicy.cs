namespace Weighvane.Storage.Datasets;

/// <summary>What is done with a value that lies wildly outside its own place's history.</summary>
public enum Screen
{
    Warn,
    Refuse,
    Drop,
    None,
}

/// <summary>What an addition may do to a dataset.</summary>
public sealed record RevisionPolicy
{
    /// <summary>That of a job's own forecasts, which are kept as they were issued.</summary>
    public static RevisionPolicy Publishing { get; } =
        new()
        {
            Publishes = true,
            Force = true,
            Screen = Screen.None,
        };

    /// <summary>Whether its values may replace stored ones that differ.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Whether its blanks withdraw stored values.</summary>
    public bool Erase { get; init; }

    /// <summary>Whether its mean may lie very far from the stored values'.</summary>
    public bool Force { get; init; }

    public Screen Screen { get; init; }

    /// <summary>Whether it is a job's forecasts, which alone may join a record of what was issued.</summary>
    public bool Publishes { get; private init; }

    /// <summary>Whether it may change what is stored, so that its blanks matter.</summary>
    public bool Revises => Overwrite || Erase;
}

namespace Weighvane.Storage.Model;

/// <summary>Each role may do all that the one before may.</summary>
public enum KeyRole
{
    Read,
    Write,
    Admin,
}

/// <summary>An access key. Only its hash is kept.</summary>
public sealed class KeyRow
{
    public long Id { get; init; }

    public required string Name { get; init; }

    public required string Workspace { get; init; }

    public KeyRole Role { get; init; }

    public required byte[] Hash { get; init; }

    public DateTime CreatedAt { get; init; }

    public DateTime? RevokedAt { get; set; }
}

namespace Weighvane.Storage;

/// <summary>The program cannot start as it is set up. The message says what to change.</summary>
public sealed class StartupException(string message) : Exception(message);

/// <summary>A disk has too little room for what was asked. The message names it.</summary>
public sealed class NoRoomException(string message) : Exception(message);

/// <summary>Stored values fail their checksum, or are gone. Trying again does not help.</summary>
public sealed class DamagedDataException(string owner, string cause)
    : Exception(
        $"The stored values of {owner} are damaged: {cause}. Restore a backup, or delete it and upload or compute it again."
    );

namespace Weighvane.Data.Formats.ParquetFiles;

/// <summary>
/// A file as Parquet.Net may see it. On damaged input, that library strays into the next column, or reads on for ever
/// past the end. Here both are exceptions.
/// </summary>
internal sealed class BoundedStream(FileStream file) : Stream
{
    /// <summary>Nothing is read from here on.</summary>
    public long End { get; set; } = file.Length;

    public override long Length { get; } = file.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    public override bool CanSeek => true;

    public override bool CanRead => true;

    public override bool CanWrite => false;

    public override int ReadByte() =>
        Position < End ? file.ReadByte() : throw new EndOfStreamException("a header runs past its end");

    public override int Read(Span<byte> buffer) =>
        file.Read(buffer[..(int)Math.Clamp(End - Position, 0, buffer.Length)]);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush() { }
}

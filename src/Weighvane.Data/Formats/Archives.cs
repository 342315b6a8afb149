using System.Buffers.Binary;
using System.Formats.Tar;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text.RegularExpressions;

namespace Weighvane.Data.Formats;

/// <summary>One file of an upload. Its name is only ever shown, never used as a path.</summary>
public sealed record UploadedFile(string Name, FileStream Content);

/// <summary>Unpacks gzip, zip and tar, one file at a time, within one budget for the whole upload.</summary>
internal sealed partial class Archives(long uploadedBytes, Remarks remarks)
{
    private readonly long budget = Math.Clamp(
        uploadedBytes * InputLimits.UnpackRatio,
        InputLimits.AlwaysUnpacked,
        InputLimits.UnpackedBytes
    );
    private long unpacked;
    private int files;

    /// <summary>The plain files inside, or the file itself. Each lasts until the next is asked for.</summary>
    public IEnumerable<UploadedFile> Unpack(UploadedFile file, int depth = 0)
    {
        InputLimits.Check(++files, InputLimits.Files, "or more files in the upload", "Send them in several uploads.");
        var entries = Intake.Head(file.Content, 262) switch
        {
            [0x1f, 0x8b, ..] => Gzip(file),
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => Zip(file),
            [.., (byte)'u', (byte)'s', (byte)'t', (byte)'a', (byte)'r'] and { Length: 262 } => Tar(file),
            _ => null,
        };
        if (entries is null)
        {
            yield return file;
            yield break;
        }
        InputLimits.Check(
            depth + 1,
            InputLimits.ArchiveDepth,
            "archives inside one another",
            "Unpack the outer ones first."
        );
        using var walk = entries.GetEnumerator();
        while (Guard(walk.MoveNext))
        {
            using var scratch = new Scratch();
            var inner = new UploadedFile(walk.Current.Name, scratch.NewFile());
            Guard(() => Copy(walk.Current.Content, inner.Content));
            walk.Current.Check?.Invoke(inner.Content);
            foreach (var plain in Unpack(inner, depth + 1))
            {
                yield return plain;
            }
        }
    }

    /// <summary>Copies while the budget lasts.</summary>
    public bool Copy(Stream from, FileStream to, int expansion = 1)
    {
        byte[] buffer = new byte[256 << 10];
        for (int read; (read = from.Read(buffer)) > 0; )
        {
            Spend(unpacked += read / expansion);
            to.Write(buffer, 0, read);
        }
        to.Flush();
        return true;
    }

    private static RefusalException Damaged(string cause) =>
        Refuse.Unusable($"The archive is truncated or damaged ({cause}). Download or pack it again.");

    private static bool Guard(Func<bool> step)
    {
        try
        {
            return step();
        }
        catch (Exception error)
            when (error
                    is InvalidDataException
                        or EndOfStreamException
                        or NotSupportedException
                        or FormatException
                        or OverflowException
                        or ArgumentException
            )
        {
            throw Damaged(error.Message);
        }
    }

    private static IEnumerable<Entry> Gzip(UploadedFile file)
    {
        // A stream that is cut short just ends, so the length in its trailer is the only sign. Joined streams give only the last one's.
        byte[] trailer = new byte[4];
        RandomAccess.Read(file.Content.SafeFileHandle, trailer, Math.Max(0, file.Content.Length - 4));
        using var content = new GZipStream(file.Content, CompressionMode.Decompress, leaveOpen: true);
        yield return new Entry(file.Name, content, plain =>
        {
            if (
                BinaryPrimitives.ReadUInt32LittleEndian(trailer) is var stated
                && stated != (uint)plain.Length
                && !EndsWithMember(file.Content, plain, stated)
            )
            {
                throw Damaged("its length is not the one that it states");
            }
        });
    }

    private static bool EndsWithMember(FileStream packed, FileStream plain, uint length)
    {
        byte[] stated = new byte[4];
        byte[] buffer = new byte[64 << 10];
        RandomAccess.Read(packed.SafeFileHandle, stated, Math.Max(0, packed.Length - 8));
        var crc = new Crc32();
        for (
            long at = plain.Length - length;
            at >= 0 && RandomAccess.Read(plain.SafeFileHandle, buffer, at) is > 0 and int read;
            at += read
        )
        {
            crc.Append(buffer.AsSpan(0, read));
        }
        return length <= plain.Length
            && crc.GetCurrentHashAsUInt32() == BinaryPrimitives.ReadUInt32LittleEndian(stated);
    }

    private IEnumerable<Entry> Zip(UploadedFile file)
    {
        using var archive = new ZipArchive(file.Content, ZipArchiveMode.Read, leaveOpen: true);
        InputLimits.Check(
            archive.Entries.Count,
            InputLimits.Files,
            "files in the archive",
            "Send them in several uploads."
        );
        Spend(unpacked + archive.Entries.Sum(entry => (double)entry.Length));
        if (archive.Entries.Any(entry => entry.FullName is "[Content_Types].xml" or "mimetype" || entry.IsEncrypted))
        {
            throw Refuse.UnknownFormat(
                "The file is a spreadsheet, a document or an encrypted archive. Save the table as CSV, or pack it without a password."
            );
        }
        foreach (
            var entry in archive
                .Entries.Where(entry => IsData(entry.FullName))
                .OrderBy(entry => entry.FullName, StringComparer.Ordinal)
        )
        {
            using var content = entry.Open();
            yield return new Entry(entry.FullName, content, plain =>
            {
                var crc = new Crc32();
                plain.Position = 0;
                crc.Append(plain);
                _ =
                    crc.GetCurrentHashAsUInt32() == entry.Crc32
                        ? 0
                        : throw Damaged($"the checksum of {Words.Quote(entry.FullName)} is wrong");
            });
        }
    }

    private IEnumerable<Entry> Tar(UploadedFile file)
    {
        using var reader = new TarReader(file.Content, leaveOpen: true);
        while (reader.GetNextEntry() is { } entry)
        {
            if (
                entry is { EntryType: TarEntryType.RegularFile or TarEntryType.V7RegularFile, DataStream: { } content }
                && IsData(entry.Name)
            )
            {
                yield return new Entry(entry.Name, content, plain =>
                    _ = plain.Length == entry.Length ? 0 : throw Damaged($"{Words.Quote(entry.Name)} is cut short")
                );
            }
        }
    }

    private bool IsData(string name)
    {
        bool hidden =
            name.EndsWith('/')
            || name.Split('/').Any(part => part == "__MACOSX" || (part.StartsWith('.') && part.Trim('.').Length > 0));
        if (!hidden && Companion().IsMatch(name))
        {
            remarks.Infer($"{Words.Quote(name)} is not data, and was left out.");
        }
        return !hidden && !Companion().IsMatch(name);
    }

    private void Spend(double bytes) =>
        InputLimits.Check(
            bytes,
            budget,
            "or more bytes once unpacked",
            $"An archive may unpack to {InputLimits.UnpackRatio} times its size; send the files unpacked."
        );

    [GeneratedRegex(
        @"(^|/)(readme|licen[cs]e|provenance|manifest)[^/]*$|\.(md|pdf|png|jpe?g|html?|idx|md5|sha256)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Companion();

    /// <param name="Check">Tests the unpacked copy.</param>
    private sealed record Entry(string Name, Stream Content, Action<FileStream>? Check);
}

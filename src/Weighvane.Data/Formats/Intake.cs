using Weighvane.Data.Arrays;
using Weighvane.Data.Formats.Cpt;
using Weighvane.Data.Formats.Grib;
using Weighvane.Data.Formats.Json;
using Weighvane.Data.Formats.NetCdf;
using Weighvane.Data.Formats.Tables;

namespace Weighvane.Data.Formats;

/// <summary>Runs <see cref="GribDecoder.Decode"/> on a file, and hands its output to a reader.</summary>
public delegate void GribDecoding(FileStream grib, Action<Stream> read);

/// <summary>The one way in for files: unpacks them, tells each format from the content, and reads it.</summary>
public sealed class Intake(ReadOptions given, Remarks remarks, GribDecoding decodeGrib)
{
    /// <summary>The dataset as the files so far have left it; null until it exists.</summary>
    public Func<Layout?> Stored { get; init; } = () => null;

    private ReadOptions Options => given with { Stored = Stored() };

    /// <summary>Hands each file to <paramref name="use"/> in turn. A refusal says which file it is about.</summary>
    public void Read(IEnumerable<UploadedFile> files, long bytes, Action<ParsedFile> use)
    {
        var archives = new Archives(bytes, remarks);
        int count = 0;
        foreach (var file in files.SelectMany(file => archives.Unpack(file)))
        {
            using var scratch = new Scratch();
            try
            {
                use(new ParsedFile(Open(file.Content, archives, scratch), Options, remarks));
                count++;
            }
            catch (RefusalException refusal) when (file.Name.Length > 0)
            {
                throw new RefusalException(refusal.Kind, $"{Words.Quote(file.Name)}: {refusal.Message}");
            }
        }
        if (count == 0)
        {
            throw Refuse.Unusable(
                "The upload holds no data file. Send the file's bytes as the body, or files as multipart/form-data."
            );
        }
    }

    internal static byte[] Head(FileStream file, int most)
    {
        file.Flush();
        file.Position = 0;
        byte[] head = new byte[Math.Min(most, file.Length)];
        RandomAccess.Read(file.SafeFileHandle, head, 0);
        return head;
    }

    private RawData Open(FileStream file, Archives archives, Scratch scratch) =>
        Head(file, 256) switch
        {
            [] => throw Refuse.Unusable("The file is empty. With curl, send it as --data-binary @FILE."),
            [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] => ArrayReading.Read(
                new ClassicReader(file).Read(),
                Options,
                remarks
            ),
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => ArrayReading.Read(Hdf5Reader.Read(file), Options, remarks),
            var head
                when head.AsSpan().IndexOf("GRIB"u8) is >= 0 and int at
                    && at + 7 < head.Length
                    && head[at + 7] is 1 or 2 => OpenGrib(file, archives, scratch),
            _ => OpenText(file, scratch),
        };

    private RawData OpenGrib(FileStream file, Archives archives, Scratch scratch)
    {
        if (!GribDecoder.IsInstalled)
        {
            throw Refuse.UnknownFormat(
                "GRIB needs the ecCodes library on the server. Install it (apt-get install libeccodes0, or brew install eccodes) and restart, or send NetCDF."
            );
        }
        var decoded = scratch.NewFile();
        decodeGrib(file, output => archives.Copy(output, decoded, expansion: 2));
        return new GribReading(decoded, Options, remarks).Read();
    }

    private RawData OpenText(FileStream file, Scratch scratch)
    {
        var text = new TextFile(file, Options.Encoding, remarks);
        char[] buffer = new char[256];
        using var reader = text.Open();
        string beginning = string.Concat(buffer.Take(reader.ReadBlock(buffer)).Where(c => !char.IsWhiteSpace(c)));
        return beginning switch
        {
            ['{', ..] or ['[', '{' or '[' or ']', ..] => JsonReading.Read(file, Options, remarks, scratch),
            _ when beginning.StartsWith("xmlns:c", StringComparison.Ordinal)
                    || beginning.StartsWith("cpt:", StringComparison.Ordinal) => new CptReading(
                text,
                Options,
                remarks,
                scratch
            ).Read(),
            ['<', '!' or '?' or 'h' or 'H', ..] => throw Refuse.UnknownFormat(
                "The file is a web page or XML, perhaps a provider's error page. Download the data again."
            ),
            _ => new TableReading(
                new CsvTable(text, CsvSniffer.Sniff(text, Options, remarks)),
                Options,
                remarks,
                scratch
            ).Read(),
        };
    }
}

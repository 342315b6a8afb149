using Microsoft.AspNetCore.WebUtilities;
using Weighvane.Data;
using Weighvane.Data.Formats.Writers;
using Weighvane.Server.Http;
using Weighvane.Server.Pictures;

namespace Weighvane.Server.Results;

/// <summary>Serves an array in the format that was asked for.</summary>
internal sealed class ArrayResponses(Turnstiles turnstiles)
{
    private const long SmallValues = 1 << 20;

    public static IReadOnlyList<Format> Formats { get; } =
    [
        new("json", "application/json", 50_000_000, (subject, output) => JsonWriting.Write(subject.Array, output)),
        new("csv", "text/csv", 50_000_000, (subject, output) => CsvWriting.Write(subject.Array, output)),
        new("nc", "application/x-netcdf", 1_000_000_000, (subject, output) =>
            NetCdfWriting.Write(subject.Array, output)
        ),
        new("png", "image/png", long.MaxValue, (subject, output) => output.Write(Picture.Draw(subject))),
    ];

    public async Task SendAsync(HttpContext context, ArrayQuery query, Subject whole)
    {
        var (format, subject) = (Choose(query.Format, context.Request), query.Apply(whole));
        if (subject.Array.Size > format.MostValues)
        {
            throw Refuse.TooLarge(
                $"The answer would hold {subject.Array.Size:N0} values, and the limit for {format.Name} is {format.MostValues:N0}. Narrow it with select=, near= or mean=area"
                    + $"{(format.Name == "nc" ? "" : ", or ask for format=nc")}. Its dimensions are {Words.List(subject.Array.AllAxes.Select(axis => $"{axis.Name} ({axis.Count})"))}."
            );
        }

        // The whole answer is made before any is sent, so that a fault halfway is a clear error and not a short file.
        await using var buffer = new FileBufferingWriteStream(memoryThreshold: 4 << 20);
        var watched = subject with
        {
            Array = subject.Array with
            {
                Read = (rows, cells, into) =>
                {
                    context.RequestAborted.ThrowIfCancellationRequested();
                    subject.Array.Read(rows, cells, into);
                },
            },
        };
        double read = subject.Array.Size * (query.Mean is null ? 1 : whole.Array.Places.CellCount());
        context.Response.ContentLength = await turnstiles.PassAsync(
            read < SmallValues ? Turnstiles.Work.SmallRead : Turnstiles.Work.LargeRead,
            () =>
            {
                format.Write(watched, buffer);
                return buffer.Length;
            },
            context.RequestAborted
        );
        context.Response.ContentType = format.MediaType + (format.Name is "json" or "csv" ? "; charset=utf-8" : "");
        context.Response.Headers.Vary = context.Response.Headers.Vary.Append("Accept").ToArray();
        if (format.Name is "csv" or "nc")
        {
            context.Response.Headers.ContentDisposition = $"attachment; filename=\"{subject.FileName}.{format.Name}\"";
        }
        await buffer.DrainBufferAsync(context.Response.Body, context.RequestAborted);
    }

    private static Format Choose(string? name, HttpRequest request) =>
        name is not null
            ? Formats.FirstOrDefault(format => format.Name == name)
                ?? throw Refuse.Malformed(
                    $"format cannot be {Words.Quote(name)}. Choose from: {Words.List(Formats.Select(format => format.Name))}."
                )
            : request
                .GetTypedHeaders()
                .Accept.Where(type => type.Quality != 0)
                .OrderByDescending(type => type.Quality ?? 1)
                .Select(type =>
                    Formats.FirstOrDefault(format =>
                        type.MediaType == format.MediaType
                        || (format.Name == "nc" && type.MediaType == "application/netcdf")
                    )
                )
                .FirstOrDefault(format => format is not null)
                ?? Formats[0];

    public sealed record Format(string Name, string MediaType, long MostValues, Action<Subject, Stream> Write);
}

using Weighvane.Data;
using Weighvane.Server.Http;

namespace Weighvane.Server.Jobs;

/// <summary>One of the things that a request can name as its data. It prints as it is written.</summary>
internal abstract record InputName
{
    private const string JobPrefix = "job:";
    private const string ConfigurationPrefix = "configuration:";

    public static InputName Parse(string text)
    {
        if (text.StartsWith(JobPrefix, StringComparison.Ordinal))
        {
            return new OfJob(Input.JobId(text[JobPrefix.Length..]));
        }

        bool isChained = text.StartsWith(ConfigurationPrefix, StringComparison.Ordinal);
        return (isChained ? text[ConfigurationPrefix.Length..] : text).Split('@') switch
        {
            [var name] when isChained => new OfConfiguration(Input.Name(name), null),
            [var name, var job] when isChained => new OfConfiguration(Input.Name(name), Input.JobId(job)),
            [var name] => new OfDataset(Input.Name(name), null),
            [var name, var number] when int.TryParse(number, out int revision) => new OfDataset(
                Input.Name(name),
                revision
            ),
            _ => throw Refuse.Malformed(
                $"{Words.Quote(text)} names no dataset. Write name, name@3, job:<id> or configuration:<name>."
            ),
        };
    }

    /// <param name="Revision">Null for the newest.</param>
    public sealed record OfDataset(string Name, int? Revision) : InputName
    {
        public override string ToString() => Revision is null ? Name : $"{Name}@{Revision}";
    }

    public sealed record OfJob(Guid Id) : InputName
    {
        public override string ToString() => JobPrefix + Id;
    }

    /// <param name="Job">Null for its newest that succeeded.</param>
    public sealed record OfConfiguration(string Name, Guid? Job) : InputName
    {
        public override string ToString() => ConfigurationPrefix + (Job is null ? Name : $"{Name}@{Job}");
    }
}

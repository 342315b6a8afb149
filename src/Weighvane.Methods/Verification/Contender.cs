using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Verification;

/// <summary>What is verified under one name: a model, or the joint ensemble of several.</summary>
internal sealed record Contender(string Name, IReadOnlyList<Model> Models)
{
    public const string Pooled = "pooled";

    public bool IsProbabilities => Models[0].Samples.Kind == SampleKind.Category;

    /// <summary>The length of its sample dimension.</summary>
    public int Members => Models.Sum(model => model.Samples.Count);

    public Cube Read(Tile tile, int lead, int[] starts) =>
        Cubes.Join(Models.Select(model => tile.Forecast(model, lead)), Members, starts);
}

using System.Collections;
using Weighvane.Data.Arrays;

namespace Weighvane.Data.Preparation;

/// <summary>For one tile and lead, the starts and cells at which enough models have a value.</summary>
public sealed class Quorum
{
    private readonly int cells;
    private readonly int[] someButTooFew;
    private readonly BitArray isMet;

    internal Quorum(IEnumerable<Cube> forecasts, int starts, int cells, int minModels)
    {
        this.cells = cells;
        int[] models = new int[starts * cells];
        foreach (var forecast in forecasts)
        {
            double[] means = forecast.Mean().Values;
            for (int point = 0; point < means.Length; point++)
            {
                models[point] += double.IsNaN(means[point]) ? 0 : 1;
            }
        }

        isMet = new BitArray(models.Length);
        someButTooFew = new int[cells];
        for (int point = 0; point < models.Length; point++)
        {
            isMet[point] = models[point] >= minModels;
            if (models[point] > 0 && !isMet[point])
            {
                someButTooFew[point % cells]++;
            }
        }
    }

    public bool IsMet(int start, int cell) => isMet[start * cells + cell];

    /// <summary>At how many starts these cells have some models, but too few.</summary>
    public long CountUnmet(int firstCell, int count) => someButTooFew.Skip(firstCell).Take(count).Sum(own => (long)own);

    internal void Blank(Cube forecast)
    {
        for (int start = 0; start < forecast.Starts; start++)
        {
            for (int sample = 0; sample < forecast.Samples; sample++)
            {
                var row = forecast.Row(start, sample);
                for (int cell = 0; cell < row.Length; cell++)
                {
                    row[cell] = IsMet(start, cell) ? row[cell] : double.NaN;
                }
            }
        }
    }
}

using Weighvane.Data.Arrays;
using Weighvane.Data.Quantities;

namespace Weighvane.Methods.Forecasting;

/// <summary>Moves a tile's directions by whole turns, so that plain means and differences of them go the short way round.</summary>
internal static class DirectionCubes
{
    /// <summary>The mean direction of all the samples of several cubes, at each start and cell.</summary>
    public static Cube MeanOf(this Directions directions, IReadOnlyList<Cube> cubes)
    {
        Cube Component(Func<double, double> of) =>
            Cubes.Average([.. cubes.Select(cube => cube.With(Array.ConvertAll(cube.Values, of.Invoke)).Mean())]);

        var sines = Component(directions.Sine);
        return sines.With([.. sines.Values.Zip(Component(directions.Cosine).Values, directions.Of)]);
    }

    /// <summary>A copy whose members lie around their own mean, and whose mean lies within half a turn of a centre.</summary>
    public static Cube Around(this Directions directions, Cube cube, Cube centre)
    {
        var own = directions.MeanOf([cube]);
        var moved = cube.Copy();
        for (int start = 0; start < cube.Starts; start++)
        {
            for (int sample = 0; sample < cube.Samples; sample++)
            {
                var row = moved.Row(start, sample);
                for (int cell = 0; cell < row.Length; cell++)
                {
                    double middle = centre[start, 0, cell];
                    double mean = directions.Near(own[start, 0, cell], middle);
                    row[cell] = directions.Near(row[cell], double.IsNaN(mean) ? middle : mean);
                }
            }
        }

        return moved;
    }
}

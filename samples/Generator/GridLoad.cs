using System.Globalization;
using System.Text;

namespace Almanac.Generator;

/// <summary>A year of made-up hourly electricity load, in megawatts, for four regions under one sky.</summary>
internal static class GridLoad
{
    private const int Seed = 2025;
    private const int Hours = 365 * 24;

    private static readonly DateTime Start = new(2025, 1, 1);

    private static readonly Region[] Regions =
    [
        new("north", Megawatts: 4200, Industry: 0.55, Warmth: -3, WeatherDelay: 6),
        new("south", Megawatts: 3100, Industry: 0.30, Warmth: 4, WeatherDelay: 12),
        new("east", Megawatts: 5600, Industry: 0.65, Warmth: 0, WeatherDelay: 20),
        new("west", Megawatts: 2400, Industry: 0.40, Warmth: 1, WeatherDelay: 0),
    ];

    public static string Csv()
    {
        var random = new Random(Seed);
        var fronts = Drift(random, Hours + Regions.Max(region => region.WeatherDelay), memory: 40);
        var loads = Array.ConvertAll(Regions, region => Load(region, fronts, random));
        var csv = new StringBuilder($"time,{string.Join(',', Regions.Select(region => region.Name))}\n");
        for (var hour = 0; hour < Hours; hour++)
        {
            var row = string.Join(',', loads.Select(load => load[hour]));
            csv.Append(CultureInfo.InvariantCulture, $"{Start.AddHours(hour):yyyy-MM-dd HH:mm},{row}\n");
        }

        return csv.ToString();
    }

    private static int[] Load(Region region, double[] fronts, Random random)
    {
        var (localWeather, business) = (Drift(random, Hours, memory: 24), Drift(random, Hours, memory: 200));
        var load = new int[Hours];
        for (var hour = 0; hour < Hours; hour++)
        {
            var time = Start.AddHours(hour);

            // Fronts come from the west, so one region's load foretells another's.
            var front = fronts[fronts.Length - Hours + hour - region.WeatherDelay];
            var celsius = 12 + region.Warmth - 9 * Wave(time.DayOfYear - 20, 365) + 3 * Wave(time.Hour - 15, 24)
                + 3.5 * front + 0.8 * localWeather[hour];
            var heatingAndCooling = 0.016 * Ramp(15 - celsius) + 0.02 * Ramp(celsius - 21);
            var activity = region.Industry * Work(time) * (1 + 0.02 * business[hour]) + (1 - region.Industry) * Homes(time);
            load[hour] = (int)Math.Round(region.Megawatts * activity * (1 + heatingAndCooling) * (1 + 0.006 * Normal(random)));
        }

        return load;
    }

    private static double Work(DateTime time)
    {
        var shifts = time.DayOfWeek switch
        {
            DayOfWeek.Saturday => 0.35,
            DayOfWeek.Sunday => 0.15,
            DayOfWeek.Friday => 0.9,
            _ => 1,
        };
        return 0.7 + 0.36 * shifts * (Peak(time, 10, 2.6) + Peak(time, 15, 2.6));
    }

    private static double Homes(DateTime time)
    {
        var breakfast = time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 9.5 : 7.5;
        return 0.62 + 0.22 * Peak(time, breakfast, 1.6) + 0.2 * Peak(time, 13, 3.5) + 0.48 * Peak(time, 19.5, 2.4);
    }

    /// <summary>Smooth noise of unit deviation that forgets its past over a few times <paramref name="memory"/> hours.</summary>
    private static double[] Drift(Random random, int hours, double memory)
    {
        var (drift, push, level) = (new double[hours], 0.0, 0.0);
        for (var hour = 0; hour < hours; hour++)
        {
            push += 2 / Math.Sqrt(memory) * Normal(random) - push / memory;
            drift[hour] = level += (push - level) / memory;
        }

        return drift;
    }

    private static double Peak(DateTime time, double hour, double width) =>
        Math.Exp(-0.5 * Math.Pow(Math.IEEERemainder(time.Hour - hour, 24) / width, 2));

    private static double Wave(double position, double period) => Math.Cos(Math.Tau * position / period);

    private static double Ramp(double degrees) => 2 * Math.Log(1 + Math.Exp(degrees / 2));

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Wave(random.NextDouble(), 1);

    /// <param name="Industry">The share of the load that follows working hours.</param>
    /// <param name="Warmth">Degrees above the country's mean.</param>
    /// <param name="WeatherDelay">Hours until a front arrives.</param>
    private sealed record Region(string Name, double Megawatts, double Industry, double Warmth, int WeatherDelay);
}

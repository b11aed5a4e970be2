using System.Globalization;
using Almanac.Grains.Champions;
using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Insights;
using Almanac.Grains.Live;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Searches;
using Almanac.Grains.Trials;
using Almanac.Series;

namespace Almanac.Grains;

/// <summary>How each grain is keyed.</summary>
internal static class GrainAddresses
{
    public const int LongestName = 100;

    extension(IGrainFactory grains)
    {
        public ILibraryGrain Library => grains.GetGrain<ILibraryGrain>(0);

        public IPlannerGrain Planner => grains.GetGrain<IPlannerGrain>(0);

        public ITransferGrain Transfer => grains.GetGrain<ITransferGrain>(0);

        public IInsightsGrain Insights => grains.GetGrain<IInsightsGrain>(0);

        public ISchedulerGrain Scheduler => grains.GetGrain<ISchedulerGrain>(0);

        public IDatasetGrain Dataset(string name) => grains.GetGrain<IDatasetGrain>(CheckName(name));

        public ICoordinatorGrain Coordinator(string dataset) => grains.GetGrain<ICoordinatorGrain>(CheckName(dataset));

        public IForecasterGrain Forecaster(string dataset) => grains.GetGrain<IForecasterGrain>(CheckName(dataset));

        public IMonitorGrain Monitor(string dataset) => grains.GetGrain<IMonitorGrain>(CheckName(dataset));

        public ISeriesGroupGrain SeriesGroup(string dataset, int position) => grains.GetGrain<ISeriesGroupGrain>(position, dataset);

        public ISearchGrain Search(long number) => grains.GetGrain<ISearchGrain>(number);

        public ITrialGrain Trial(long search, int number) =>
            grains.GetGrain<ITrialGrain>(number, search.ToString(CultureInfo.InvariantCulture));

        /// <summary>Ends an attempt. The trial stores its result first, so the search never waits for that write.</summary>
        public async Task Report(long search, TrialReport report) =>
            await grains.Search(search).Count(await grains.Trial(search, report.Number).End(report));

        /// <exception cref="NotFoundException">There is no such dataset.</exception>
        public async Task<DatasetRecord> RequireDataset(string name) => await grains.Dataset(name).Find()
            ?? throw new NotFoundException(Names.Unknown("dataset", name, (await grains.Library.Datasets()).Select(d => d.Name)));
    }

    public static string CheckName(string name) =>
        name.Length is > 0 and <= LongestName && name == name.Trim() && !name.Any(char.IsControl)
            ? name
            : throw new InputException(
                $"A dataset's name must be 1 to {LongestName} characters, with no control characters and no space at either end.");
}

using Almanac.Silo.Storage;

namespace Almanac.Product.Tests.Insights;

/// <summary>The insights that read the store in ways of their own: extents, old versions, tallies and sorted trials.</summary>
public sealed class PostgresInsightTests(Postgres postgres) : IClassFixture<Postgres>
{
    [Fact]
    public async Task Insights_hold_on_PostgreSQL()
    {
        await using var silos = new PostgresSilos(await postgres.NewDatabase());
        await silos.InitializeAsync();
        var (data, models) = (new DataInsightTests(silos), new ModelInsightTests(silos));

        await data.Groups_are_searched_and_paged();
        await data.A_thinned_history_keeps_its_peak_its_trough_and_its_gap_and_a_range_has_every_row();
        await data.A_summary_pairs_scores_with_parameters_and_a_leaderboard_sorts_without_changing_its_winner();
        await models.Test_forecasts_give_the_test_score_after_a_refit_and_after_rows_are_corrected_and_added();
        await models.Importance_finds_the_planted_columns_and_lag_and_passes_over_the_rest();
    }

    private sealed class PostgresSilos(string connectionString) : TrainingSilos
    {
        private protected override Database NewDatabase() => new PostgresDatabase(connectionString);
    }
}

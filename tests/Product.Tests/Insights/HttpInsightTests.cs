namespace Almanac.Product.Tests.Insights;

[Collection(nameof(HttpSilos))]
public sealed class HttpDataInsightTests(HttpSilos silos) : DataInsightTests(silos);

[Collection(nameof(HttpSilos))]
public sealed class HttpModelInsightTests(HttpSilos silos) : ModelInsightTests(silos);

using Almanac.Product.Tests.Sdk;
using Almanac.Product.Tests.Serving;

namespace Almanac.Product.Tests.Http;

// The SDK's contract. Each base class runs its tests over Orleans, and these run the same ones over HTTP.
[Collection(nameof(HttpSilos))]
public sealed class HttpDatasetTests(HttpSilos silos) : DatasetTests(silos);

[Collection(nameof(HttpSilos))]
public sealed class HttpSearchTests(HttpSilos silos) : SearchTests(silos);

[Collection(nameof(HttpSilos))]
public sealed class HttpChampionTests(HttpSilos silos) : ChampionTests(silos);

[Collection(nameof(HttpSilos))]
public sealed class HttpQueryTests(HttpSilos silos) : QueryTests(silos);

using System.Text.Json.Serialization;
using Almanac.Grains.Datasets;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Series.Tables;
using Almanac.Silo.Trainer;

namespace Almanac.Silo.Hosting;

/// <summary>
/// Never called. Its generated code names the serializer's generics for our records, so that publishing compiles them ahead of
/// time. It must not read them: it would give a field that an older record lacks null or zero, not the field's initial value.
/// </summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata, UseStringEnumConverter = true)]
[JsonSerializable(typeof(DatasetRecord))]
[JsonSerializable(typeof(SearchRecord))]
[JsonSerializable(typeof(CoordinatorRecord))]
[JsonSerializable(typeof(GroupExtent))]
[JsonSerializable(typeof(TrainerMessage))]
internal sealed partial class PrecompiledJson : JsonSerializerContext;

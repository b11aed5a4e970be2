using System.Text;
using Almanac.Models.Files;

namespace Almanac.Models.Tests;

public class ModelFileTests
{
    private readonly byte[] file = Tables.Waves().Under().Run("ar").ModelFile;

    [Fact]
    public void Any_damage_is_reported_as_such()
    {
        for (var position = 0; position < file.Length; position += 13)
        {
            byte[] flipped = [.. file];
            flipped[position] ^= 1;
            Assert.Contains("model file is damaged", Refusal(flipped));
            Assert.Contains("model file is damaged", Refusal(file[..position]));
        }
    }

    [Fact]
    public void A_newer_version_asks_for_an_upgrade() =>
        Assert.Contains(
            "format version 2, and this Almanac reads up to 1",
            Refusal(Repacked(manifest => manifest with { FormatVersion = 2 })));

    [Fact]
    public void A_newer_version_does_so_whatever_its_manifest_holds() => Assert.Contains(
        "Upgrade Almanac", Refusal(Archive.Pack(new Training.Progress(2, 0.1), new Dictionary<string, StoredArray>())));

    [Theory]
    [InlineData("taper", "sets 'taper', which this Almanac's ar lacks. Upgrade Almanac.")]
    [InlineData("scaler", "from a newer Almanac: its scaler must be one of")]
    public void A_parameter_or_a_choice_that_this_version_lacks_is_named(string parameter, string reason)
    {
        var newer = Repacked(manifest => manifest with
        {
            Parameters = new Dictionary<string, ParameterValue>(manifest.Parameters) { [parameter] = "robust" },
        });

        Assert.Equal("ar", ModelFile.Read(file).Checked().Manifest.Model);
        Assert.Contains(reason, Assert.Throws<AlmanacException>(() => ModelFile.Read(newer).Checked()).Message);
    }

    [Fact]
    public void A_model_that_this_version_lacks_is_named() =>
        Assert.Contains("'oracle'", Refusal(Repacked(manifest => manifest with { Model = "oracle" })));

    [Fact]
    public void Weights_of_another_shape_are_refused() =>
        Assert.Contains("do not fit", Refusal(Repacked(manifest => manifest with { Horizon = new(5, false) })));

    [Fact]
    public void A_checkpoint_is_not_a_model_file() => Assert.Contains(
        "cannot be read", Refusal(Archive.Pack(new Training.Progress(1, 0.1), new Dictionary<string, StoredArray>())));

    [Fact]
    public void The_manifest_names_no_dotnet_type()
    {
        var json = Encoding.UTF8.GetString(file, 44, BitConverter.ToInt32(file, 40));
        Assert.StartsWith("""{"formatVersion":1,"model":"ar","parameters":{"lambda":10,"scaler":"z-score","window":16}""", json);
        Assert.DoesNotMatch(@"Almanac|System\.|\$type", json);
    }

    [Fact]
    public void Weights_are_laid_out_as_safetensors()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        Safetensors.Write(writer, new Dictionary<string, StoredArray> { ["Wx"] = StoredArray.Of([1.5, -2], 1, 2) });
        byte[] expected =
        [
            .. BitConverter.GetBytes(64L), .. """{"Wx":{"dtype":"F64","shape":[1,2],"data_offsets":[0,16]}}      """u8,
            .. BitConverter.GetBytes(1.5), .. BitConverter.GetBytes(-2.0),
        ];
        Assert.Equal(expected, stream.ToArray());
    }

    [Fact]
    public void A_predictor_refuses_other_columns_and_use_after_disposal()
    {
        var predictor = ModelFile.Load(file);
        Assert.Contains("'y1'", Assert.Throws<InputException>(() => predictor.Forecast(Tables.Wide([1, 2]))).Message);
        predictor.Dispose();
        Assert.Throws<ObjectDisposedException>(() => predictor.Forecast(Tables.Waves()));
    }

    [Theory]
    [InlineData("lridge", true, true)]
    [InlineData("lridge", false, false)]
    [InlineData("ar", true, false)]
    public void A_predictor_says_whether_it_reads_known_covariates(string model, bool dataHasThem, bool expected)
    {
        using var predictor = ModelFile.Load((dataHasThem ? Tables.Shops() : Tables.Waves()).Under().Run(model).ModelFile);
        Assert.Equal((expected, 16), (predictor.UsesKnown, predictor.FewestRows));
    }

    private static string Refusal(byte[] bytes) => Assert.Throws<AlmanacException>(() => ModelFile.Load(bytes)).Message;

    private byte[] Repacked(Func<ModelManifest, ModelManifest> change)
    {
        var (manifest, arrays) = Archive.Unpack<ModelManifest>(file, "model file", ModelFile.FormatVersion);
        return Archive.Pack(change(manifest), arrays);
    }
}

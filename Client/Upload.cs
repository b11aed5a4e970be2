using Almanac.Grains;
using Almanac.Grains.Datasets;
using Almanac.Series.Reading;
using Almanac.Series.Tables;

namespace Almanac.Client;

/// <summary>A file that has been read, on its way to becoming a dataset.</summary>
internal sealed class Upload
{
    /// <summary>Far below Orleans' limit on a message, so that other calls are not held up behind one.</summary>
    public const int PieceBytes = 8 << 20;

    private const int SuffixLength = 8;

    private readonly UploadOptions options;
    private readonly byte[] packed;
    private readonly string hash;

    public Upload(DataSource data, UploadOptions options)
    {
        this.options = options;
        Name = GrainAddresses.CheckName(options.Name ?? DefaultName(data));
        Reading = TableReader.Read(data, options.Read, options.Future);
        packed = TableFormat.Pack(Reading.Table);
        hash = ContentHash.Of(packed);
    }

    public string Name { get; }

    public Reading Reading { get; }

    public static async Task<Pieces> Send(IGrainFactory grains, byte[] packed)
    {
        var pieces = new List<string>();
        for (var first = 0L; first < packed.Length; first += PieceBytes)
        {
            var piece = packed[(int)first..(int)Math.Min(first + PieceBytes, packed.Length)];
            pieces.Add(await grains.Library.PutBlob(piece).ConfigureAwait(false));
        }

        return new Pieces(pieces);
    }

    /// <summary>Null when the name holds other rows, which are not to be replaced.</summary>
    public async Task<DatasetRecord?> Store(IGrainFactory grains, string name)
    {
        var stored = await grains.Dataset(name).Find().ConfigureAwait(false);
        if (stored?.Snapshot == hash && stored.Fill == options.Read.Fill)
        {
            return stored;
        }

        return stored is null || stored.Snapshot == hash || options.Replace
            ? await grains.Dataset(name)
                .Create(await Send(grains, packed).ConfigureAwait(false), Reading.Layout, options.Read.Fill, options.Replace)
                .ConfigureAwait(false)
            : null;
    }

    /// <summary>Stores under the first name that is free or holds these very rows, so the same file finds the same dataset.</summary>
    public async Task<string> StoreBesideOthers(IGrainFactory grains)
    {
        var stem = Name[..Math.Min(Name.Length, GrainAddresses.LongestName - SuffixLength - 1)];
        var (name, suffix) = (Name, hash);
        while ((await grains.Dataset(name).Find().ConfigureAwait(false))?.Snapshot != hash
            && await Store(grains, name).ConfigureAwait(false) is null)
        {
            (name, suffix) = ($"{stem}-{suffix[..SuffixLength]}", ContentHash.OfJson(suffix));
        }

        return name;
    }

    private static string DefaultName(DataSource data)
    {
        var file = Path.GetExtension(data.Name) is ".gz" or ".zip" ? Path.GetFileNameWithoutExtension(data.Name) : data.Name;
        var name = string.Concat(Path.GetFileNameWithoutExtension(file).Where(c => !char.IsControl(c)).Take(GrainAddresses.LongestName));
        return name.Trim() is { Length: > 0 } trimmed ? trimmed : "data";
    }
}

using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Numbers;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading.Shape;

/// <summary>Finds where a file's data begins, and which of the lines above it name the columns.</summary>
internal sealed class HeaderRows
{
    private const int MostLinesAbove = 40, LookAhead = 8;

    private static readonly string[] UnitLabels = ["unit", "units", "einheit", "ticker", "symbol", "type", "ts", "currency"];

    private static readonly string[] Units =
    [
        "%", "-", "c", "f", "degc", "degf", "deg", "mm", "cm", "m", "km", "s", "h", "kg", "g", "t", "l", "w", "kw", "mw", "wh", "kwh",
        "mwh", "gwh", "v", "hpa", "mbar", "pa", "ppm", "ppb", "usd", "eur", "gbp", "$", "€", "£", "pcs", "units", "percent", "sec",
    ];

    private readonly Preview preview;
    private readonly BodyProfile body;

    // The rows with any comment mark taken off.
    private readonly List<string[]> rows;

    /// <param name="namesLine">The line of the names where it is known; 0 if there is none.</param>
    public HeaderRows(Preview preview, MissingMarkers missing, int? namesLine, bool startsWithNames)
    {
        (this.preview, body) = (preview, new BodyProfile(preview, missing));
        rows = [.. preview.Rows.Select(Uncommented)];
        var sure = startsWithNames ? 1 : FirstSureRow();
        NamesRow = startsWithNames ? 0 : namesLine switch
        {
            0 => null,
            { } line => preview.Lines.ToList().IndexOf(line) is >= 0 and var row
                ? row
                : throw new InputException($"--header is {line}, but the file has no names on that line."),
            _ => body.Width == 0 ? Math.Max(0, preview.Rows.ToList().FindIndex(row => !CellKinds.OpensComment(row[0])))
                : BestNames(sure) ?? (IsNumbered(sure) ? sure : null),
        };
        var first = NamesRow + 1 ?? 0;
        while (first < sure && body.Width > 0 && !(body.CouldBeData(preview.Rows[first]) && (NamesRow is not null || IsBare(first))))
        {
            first++;
        }

        FirstDataRow = first;
    }

    public int? NamesRow { get; }

    public int FirstDataRow { get; }

    /// <summary>How many cells the data rows have; 0 where that is not known.</summary>
    public int Width => body.Width;

    /// <summary>The names as written, completed from the rows above and below where they are blank or repeated.</summary>
    public string[] Names()
    {
        if (NamesRow is not { } at)
        {
            return [];
        }

        var names = Aligned(rows[at]);
        foreach (var other in new[] { at - 1, at + 1 }.Where(row => row >= 0 && row < FirstDataRow && rows[row].Length == names.Length))
        {
            if (!AreDistinct(names) && (other < at ? Joined(Spread(rows[other]), names) : Joined(Spread(names), rows[other])) is var joined
                && AreDistinct(joined))
            {
                names = [.. joined.Select((name, c) => body.Numbers.Contains(c) ? name : names[c].Length > 0 ? names[c] : rows[other][c])];
            }
        }

        // A data frame with several rows of names has the name of its index in the last.
        if (body.Key is { } key && key < names.Length && ColumnNames.TimeLikeness(names[key]) == 0)
        {
            names[key] = rows[(at + 1)..FirstDataRow].Select(row => Preview.Cell(row, key))
                .FirstOrDefault(name => ColumnNames.TimeLikeness(name) == 2, names[key]);
        }

        return names;
    }

    private int FirstSureRow()
    {
        for (var row = 0; row < rows.Count; row++)
        {
            if (body.Fits(preview.Rows[row]) && !IsDetailAboveNames(row))
            {
                return row;
            }
        }

        // No row is free of faults, or the columns mix numbers and words.
        return Math.Min(rows.Count, preview.Rows.TakeWhile(row => CellKinds.OpensComment(row[0])).Count() + 1);
    }

    /// <summary>Such as the day of the export, or a station's number, on a line of its own.</summary>
    private bool IsDetailAboveNames(int row) => body.Width > 1
        && (row == 0 || !body.CouldBeNames(rows[row - 1]) || body.Fits(preview.Rows[row - 1]) || body.Key is null)
        && Enumerable.Range(row + 1, Math.Clamp(rows.Count - row - 2, 0, LookAhead)).Any(later =>
            !preview.Rows[later].Any(CellKinds.IsValue) && !CellKinds.OpensComment(preview.Rows[later][0]) && body.CouldBeNames(rows[later])
            && body.Fits(preview.Rows[later + 1]) && !rows[..row].Exists(earlier => earlier.SequenceEqual(rows[later]))
            && (body.Key is not null || rows[later].Any(name => ColumnNames.TimeLikeness(name) == 2)));

    private int? BestNames(int sure)
    {
        var candidates = Enumerable.Range(0, sure).TakeLast(MostLinesAbove)
            .Where(row => body.CouldBeNames(rows[row]) && (!CellKinds.OpensComment(preview.Rows[row][0]) || HasWidth(rows[row])))
            .ToList();
        return candidates.Count == 0 ? null : candidates.MaxBy(row => (
            HasWidth(rows[row]) && (!CellKinds.OpensComment(preview.Rows[row][0]) || row + 2 >= sure) ? 2
                : HasWidth(rows[row]) || rows[row].Length == body.Width - 1 ? 1
                : 0,
            !AreUnits(rows[row]),
            ColumnNames.TimeLikeness(Preview.Cell(rows[row], body.Key ?? 0)) > 0 && rows[row].Skip(1).Any(name => name.Length > 0)
                && !rows[row].Skip(1).Any(DateFormat.IsDate),
            !body.CouldBeData(rows[row]) || body.Width == 1,
            -Enumerable.Range(row, sure - row).Count(IsFollowedByBlank),
            rows[row].Where(name => name.Length > 0 && !CellKinds.IsValue(name)).Distinct().Count(),
            body.Width == 1 ? -row : row));
    }

    private bool IsFollowedByBlank(int row) => row + 1 < rows.Count && preview.Lines[row + 1] > preview.Lines[row] + 1;

    private bool HasWidth(string[] row) => row.Length >= body.Width && row.Skip(body.Width).All(name => name.Length == 0);

    private bool IsBare(int row) => rows[row].Length == body.Width && (body.Width > 1 || body.KindAt(rows[row], 0) != CellKind.Word);

    /// <summary>Names that are numbers: a data frame's positions, or rising ids above columns of fractions.</summary>
    private bool IsNumbered(int row)
    {
        if (row + 1 >= rows.Count || body.Key is not null)
        {
            return false;
        }

        var numbers = rows[row].SkipWhile(cell => cell.Length == 0)
            .Select(cell => cell.All(char.IsAsciiDigit) ? NumberText.Value(cell) : null)
            .ToList();
        var below = rows.Skip(row + 1).Take(LookAhead).SelectMany(cells => cells).ToList();
        return numbers.Count > 0 && !numbers.Contains(null)
            && (((rows[row].Length > 2 || rows[row][0].Length == 0) && numbers.Index().All(cell => cell.Item == cell.Index))
                || (numbers.Count > 1 && numbers.Distinct().Count() == numbers.Count
                    && (numbers.Count > 2 || below.Count > LookAhead) && numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second)
                    && below.Count(cell => cell.AsSpan().ContainsAny('.', ',')) >= 0.8 * below.Count));
    }

    /// <summary>With one name too few, R's row names or the clock after a date may be the column that has none.</summary>
    private string[] Aligned(string[] names)
    {
        if (names.Length != body.Width - 1 || FirstDataRow >= rows.Count)
        {
            return [.. names];
        }

        var firsts = rows.Skip(FirstDataRow).Take(3).Select(row => row[0]).ToList();
        var namesTime = ColumnNames.TimeLikeness(names[0]) > 0;
        return body.Key is { } key && key < names.Length && TimeOfDay.Parse(Preview.Cell(rows[FirstDataRow], key + 1)) is not null
                && (key > 0 || namesTime) ? [.. names[..(key + 1)], "clock", .. names[(key + 1)..]]
            : firsts.Index().All(cell => cell.Item == $"{cell.Index + 1}") || body.Key == 1 || (body.Key == 0 && !namesTime)
                ? ["", .. names]
            : [.. names];
    }

    private bool AreDistinct(string[] names) => body.Numbers.Select(column => Preview.Cell(names, column)).ToList() is var own
        && !own.Contains("") && own.Distinct().Count() == own.Count;

    private static string[] Joined(string[] upper, string[] lower) => [.. upper.Zip(lower, (group, name) => $"{group} {name}".Trim())];

    /// <summary>A name over several columns stands in the first of them only.</summary>
    private static string[] Spread(string[] names)
    {
        var last = "";
        return [.. names.Select(name => last = name.Length > 0 ? name : last)];
    }

    private static bool AreUnits(string[] row) => ColumnNames.IsOneOf(row[0].TrimEnd(':'), UnitLabels) && row[0] != "ts"
        || row.Count(IsUnit) * 3 > row.Count(cell => cell.Length > 0);

    private static bool IsUnit(string cell) => cell is ['(' or '[' or '°', ..] || (cell.Length <= 7 && cell.Contains('/'))
        || ColumnNames.IsOneOf(cell, Units) || cell.Contains("yy-", StringComparison.OrdinalIgnoreCase);

    private string[] Uncommented(string[] row) => !CellKinds.OpensComment(row[0]) || (row[0] == "#" && row.Length == body.Width) ? row
        : row[0].TrimStart('#', '/', '%').Trim().Trim('"') is { Length: > 0 } first ? [first, .. row[1..]]
        : row.Length > 1 ? row[1..]
        : [""];
}

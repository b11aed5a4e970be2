using Almanac.Generator;

if (args is not [var path])
{
    Console.Error.WriteLine("Give the file to write: dotnet run --project samples/Generator -- samples/grid-load.csv");
    return 2;
}

File.WriteAllText(path, GridLoad.Csv());
return 0;

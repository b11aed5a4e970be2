namespace Almanac.Models.Kernels;

/// <summary>A number as a type, so that the compiler makes code for just that number.</summary>
internal interface ISize
{
    static abstract int Value { get; }
}

internal readonly struct Zero : ISize
{
    public static int Value => 0;
}

internal readonly struct One : ISize
{
    public static int Value => 1;
}

internal readonly struct Two : ISize
{
    public static int Value => 2;
}

internal readonly struct Three : ISize
{
    public static int Value => 3;
}

internal readonly struct Four : ISize
{
    public static int Value => 4;
}

internal readonly struct Six : ISize
{
    public static int Value => 6;
}

namespace DcCone.Numerics;

/// <summary>The height of a register tile as a type, so that the JIT compiles one loop for each and drops the unused vectors.</summary>
internal interface ITileShape
{
    static abstract int Vectors { get; }

    /// <summary>Whether every lane and column is in use. Otherwise the last vector is masked.</summary>
    static abstract bool IsWhole { get; }
}

internal readonly struct WholeTile : ITileShape
{
    public static int Vectors => 3;

    public static bool IsWhole => true;
}

internal readonly struct ThreeVectors : ITileShape
{
    public static int Vectors => 3;

    public static bool IsWhole => false;
}

internal readonly struct TwoVectors : ITileShape
{
    public static int Vectors => 2;

    public static bool IsWhole => false;
}

internal readonly struct OneVector : ITileShape
{
    public static int Vectors => 1;

    public static bool IsWhole => false;
}

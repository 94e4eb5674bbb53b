namespace DcCone.Numerics;

// The state of each of the three vectors in a column of a register tile. As types they are known to the JIT before it inlines,
// so that it compiles one loop for each shape of tile and spends no time on the vectors that the shape lacks.

/// <summary>Every lane is in use.</summary>
internal readonly struct Whole;

/// <summary>The last vector at an edge, which is read through a mask.</summary>
internal readonly struct Ragged;

/// <summary>Beyond the edge.</summary>
internal readonly struct Absent;

namespace DcCone.InteriorPoint;

/// <summary>How far the diagonal of the reduced matrix is moved away from zero.</summary>
/// <param name="Primal">Added for each variable.</param>
/// <param name="Dual">Subtracted for each row.</param>
/// <param name="Relative">The share by which each entry grows.</param>
internal readonly record struct Regularization(double Primal, double Dual, double Relative);

using DcCone.Numerics;

namespace DcCone.Modeling;

/// <summary>The eigenvalues and eigenvectors of the symmetric part of a square matrix that is listed column by column.</summary>
internal sealed class Spectrum
{
    private readonly double[] vectors;

    public Spectrum(ReadOnlySpan<double> entries, int order)
    {
        (Values, vectors) = (new double[order], new double[order * order]);
        var matrix = new MatrixView(entries[..vectors.Length].ToArray(), order, order);
        Dense.Symmetrize(matrix);
        if (!new SymmetricEigen(order).Decompose(matrix, Values, new MatrixView(vectors, order, order)))
        {
            Array.Fill(Values, double.NaN);
        }
    }

    /// <summary>The eigenvalues, ascending.</summary>
    public double[] Values { get; }

    /// <summary>The unit eigenvector of the eigenvalue at an index.</summary>
    public ReadOnlySpan<double> Vector(int index) => vectors.AsSpan(index * Values.Length, Values.Length);

    /// <summary>Writes Σ weight(k)·vₖvₖᵀ over the eigenvectors vₖ.</summary>
    public void Compose(Func<int, double> weight, Span<double> matrix)
    {
        var order = Values.Length;
        matrix[..vectors.Length].Clear();
        for (var k = 0; k < order; k++)
        {
            var factor = weight(k);
            for (var j = 0; j < order && factor != 0; j++)
            {
                Dense.AddScaled(factor * Vector(k)[j], Vector(k), matrix.Slice(j * order, order));
            }
        }
    }
}

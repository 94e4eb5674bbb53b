using DcCone.Cones;

namespace DcCone.Formats;

/// <summary>The symmetric matrices of a CBF file's PSDVAR or PSDCON item, laid end to end in the coordinates of their cones.</summary>
internal static class CbfMatrices
{
    public static ProductCone Read(TextScanner text, MemoryBudget budget)
    {
        var count = text.ReadInteger("the number of matrices", 0);
        text.EndLine("the number of matrices");
        var matrices = new List<Cone>();
        while (matrices.Count < count)
        {
            text.RequireLine("the order of a matrix");
            matrices.Add(budget.AddMatrix(text.ReadInteger("the order of a matrix", 0), text.Line));
            text.EndLine("the order of a matrix");
        }

        return Cone.Product(matrices);
    }

    /// <summary>Reads a row, a column and a value of one matrix, and gives the coordinate and its scaled value.</summary>
    public static (int Coordinate, double Value) ReadEntry(TextScanner text, ProductCone matrices, int matrix)
    {
        var cone = (SemidefiniteCone)matrices.Factors[matrix];
        var i = text.ReadInteger("the row", 0, cone.Order - 1);
        var j = text.ReadInteger("the column", 0, cone.Order - 1);
        var value = text.ReadNumber("the value");
        return (matrices.OffsetOf(matrix) + cone.IndexOf(i, j), i == j ? value : value * Math.Sqrt(2));
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Samples;

/// <summary>The plant ẋ = Ax + B1·w + Bu, z = C1·x + D11·w + D12·u, y = Cx + D21·w, to be closed by u = Ky.</summary>
internal sealed record Plant(
    Matrix<double> A,
    Matrix<double> B1,
    Matrix<double> B,
    Matrix<double> C1,
    Matrix<double> C,
    Matrix<double> D11,
    Matrix<double> D12,
    Matrix<double> D21)
{
    private const int BalancingSweeps = 5;

    public int States => A.RowCount;

    public int Inputs => B.ColumnCount;

    public int Outputs => C.RowCount;

    /// <summary>
    /// An inverted pendulum behind a lagging motor, with its angle and rate measured but not the motor's torque.
    /// A gust pushes the pendulum, and the cost weighs the angle against the command.
    /// </summary>
    public static Plant Pendulum() => new(
        A: Of(new[,] { { 0, 1, 0 }, { 4, -0.2, 1 }, { 0, 0, -5 } }),
        B1: Of(new double[,] { { 0 }, { 1 }, { 0 } }),
        B: Of(new double[,] { { 0 }, { 0 }, { 5 } }),
        C1: Of(new double[,] { { 1, 0, 0 }, { 0, 0, 0 } }),
        C: Of(new double[,] { { 1, 0, 0 }, { 0, 1, 0 } }),
        D11: Of(new double[2, 1]),
        D12: Of(new[,] { { 0 }, { 0.2 } }),
        D21: Of(new double[2, 1]));

    public ClosedLoop Close(Matrix<double> gain) =>
        new(A + (B * gain * C), B1 + (B * gain * D21), C1 + (D12 * gain * C), D11 + (D12 * gain * D21));

    /// <summary>The closed loop's four matrices, which are affine in the gain.</summary>
    public (Expression A, Expression B, Expression C, Expression D) Close(Expression gain) =>
        (A + (B * gain * C), B1 + (B * gain * D21), C1 + (D12 * gain * C), D11 + (D12 * gain * D21));

    /// <summary>
    /// The same plant with each state in a unit that makes it as strongly driven as it drives. Poles and norms do not change, but
    /// a Lyapunov matrix no longer has to span the ratios of the units.
    /// </summary>
    public Plant Balanced()
    {
        var plant = this;
        for (var step = 0; step < BalancingSweeps * States; step++)
        {
            var i = step % States;
            var drives = plant.A.Column(i).L1Norm() - Math.Abs(A[i, i]) + plant.C.Column(i).L1Norm() + plant.C1.Column(i).L1Norm();
            var driven = plant.A.Row(i).L1Norm() - Math.Abs(A[i, i]) + plant.B.Row(i).L1Norm() + plant.B1.Row(i).L1Norm();
            var t = Matrix<double>.Build.DenseDiagonal(States, States, j => j == i && drives > 0 && driven > 0 ? Math.Sqrt(drives / driven) : 1);
            var back = t.Inverse();
            plant = plant with { A = t * plant.A * back, B1 = t * plant.B1, B = t * plant.B, C1 = plant.C1 * back, C = plant.C * back };
        }

        return plant;
    }

    private static Matrix<double> Of(double[,] entries) => Matrix<double>.Build.DenseOfArray(entries);
}

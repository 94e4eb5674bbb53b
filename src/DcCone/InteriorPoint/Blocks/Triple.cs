namespace DcCone.InteriorPoint;

/// <summary>A vector in R³.</summary>
internal readonly record struct Triple(double P, double Q, double R)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Triple operator +(Triple a, Triple b) => new(a.P + b.P, a.Q + b.Q, a.R + b.R);

    public static Triple operator -(Triple a, Triple b) => new(a.P - b.P, a.Q - b.Q, a.R - b.R);

    public static Triple operator *(double scale, Triple a) => new(scale * a.P, scale * a.Q, scale * a.R);

    public static Triple Read(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    public void Write(Span<double> values) => (values[0], values[1], values[2]) = (P, Q, R);

    public double Dot(Triple other) => P * other.P + Q * other.Q + R * other.R;

    public Triple Cross(Triple other) => new(Q * other.R - R * other.Q, R * other.P - P * other.R, P * other.Q - Q * other.P);
}

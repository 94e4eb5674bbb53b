namespace DcCone.Modeling;

/// <summary>A map that may be better written with atoms than handed to the solver as a smooth block, as when it has kinks.</summary>
internal interface IExpressible
{
    /// <summary>The map's value at the arguments, or null if it has no such form.</summary>
    Expression? Express(Expression[] arguments);
}

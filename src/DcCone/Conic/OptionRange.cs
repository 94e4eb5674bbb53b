using System.Runtime.CompilerServices;

namespace DcCone.Conic;

/// <summary>Rejects an option out of range, with an error that names the option, the value and the rule.</summary>
internal static class OptionRange
{
    public static T Require<T>(T value, bool holds, string rule, [CallerMemberName] string option = "") =>
        holds ? value : throw new ArgumentOutOfRangeException(option, FormattableString.Invariant($"{option} is {value}; it must {rule}."));
}

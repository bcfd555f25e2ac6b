namespace Amsaa.Portfolios.Text;

/// <summary>One fault in a user's input. The texts are safe to print: control characters are spelled out.</summary>
/// <param name="Place">Such as <c>project "A", task "screen", labKind</c>.</param>
/// <param name="Line">Counted from 1. Null when the fault is in no one line.</param>
public sealed record InputProblem(string Place, string Cause, string Fix, int? Line = null)
{
    public override string ToString() => $"{(Line is null ? "" : $"line {Line}: ")}{Place}: {Cause} {Fix}";
}

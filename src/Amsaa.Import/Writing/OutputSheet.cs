namespace Amsaa.Import.Writing;

/// <summary>A table to write as one sheet of a workbook.</summary>
/// <param name="Rows">
/// A cell is text, an id, an <c>int</c>, a <c>decimal</c> amount, a <see cref="Percent"/>, a <see cref="DateTime"/> or
/// null.
/// </param>
public sealed record OutputSheet(string Name, string[] Headings, IReadOnlyList<object?[]> Rows);

internal readonly record struct Percent(decimal Fraction);

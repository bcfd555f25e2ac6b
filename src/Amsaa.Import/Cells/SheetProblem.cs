namespace Amsaa.Import.Cells;

public sealed record SheetProblem(SheetPlace Place, string Cause, string Fix);

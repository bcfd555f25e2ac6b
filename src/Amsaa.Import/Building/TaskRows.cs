using Amsaa.Import.Cells;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;

namespace Amsaa.Import.Building;

/// <summary>The rows of one task, and how far it has got.</summary>
/// <param name="Status">The cell that gives the stage.</param>
/// <param name="Stage">Null when that cell was refused.</param>
internal sealed record TaskRows(PipelineRow[] Rows, Cell Status, TaskStage? Stage)
{
    public PipelineRow First => Rows[0];

    public bool HasEnded => Stage is TaskStage.Passed or TaskStage.Failed;
}

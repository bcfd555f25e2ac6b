namespace Amsaa.Import.Diagnostics;

/// <summary>What a column holds.</summary>
public enum ColumnMeaning
{
    Ignore,
    Project,
    Task,
    Order,
    Duration,
    Best,
    Worst,
    Cost,
    Probability,
    Ptrs,
    Revenue,
    Npv,
    FallsFrom,
    ZeroAt,
    Release,
    LabKind,
    Resource,
    Resources,
    Status,
    Started,
    Outcome,
    Success,
    After,
}

using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Writing;

/// <summary>A workbook to fill in. Its example rows import as they are.</summary>
public static class TemplateWorkbook
{
    public const string FileName = "pipeline-template.xlsx";

    public static byte[] Write() => WorkbookWriter.Write(
        new OutputSheet(
            "Pipeline",
            [
                "Project", "Task", "Lab kind", "Best duration (weeks)", "Duration (weeks)", "Worst duration (weeks)",
                "Cost", "Success probability", "Revenue", "Revenue falls from (weeks)", "Revenue zero at (weeks)",
                "Release (weeks)", "Status", "Started",
            ],
            [
                ["Example A", "Potency", "assay", 2, 3, 5, 40_000m, new Percent(0.6m), 2_500_000m, 20, 80],
                [null, "Toxicology", "animal", 6, 8, 12, 180_000m, new Percent(0.7m)],
                [null, "Formulation", "assay", null, 4, null, 90_000m, new Percent(0.9m)],
                ["Example B", "Potency", "assay", null, 2, null, 35_000m, new Percent(0.5m), 1_800_000m, 16, 60, 2],
                [null, "Toxicology", "animal", 5, 6, 9, 150_000m, new Percent(0.75m)],
            ]),
        new OutputSheet(
            "Guide",
            ["Column", "What it holds"],
            [
                .. ColumnMeanings.All.Select(entry => new object?[] { entry.Title, entry.Description }),
                [],
                [
                    "Needed",
                    "Project, Task, Duration, Cost, Success probability and Revenue. "
                    + "Any other column may be blank or removed",
                ],
                ["Units", "A heading's unit may be changed, as in \"Duration (months)\" or \"Cost ($M)\""],
            ]));
}

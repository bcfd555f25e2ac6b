using System.Text.Json;
using Amsaa.Import.Cells;

namespace Amsaa.Import.Diagnostics;

/// <param name="Title">Its standard heading.</param>
/// <param name="Synonyms">Other headings, with commas between. Case, accents, units and word order are ignored.</param>
public sealed record MeaningEntry(ColumnMeaning Meaning, string Title, string Description, string Synonyms);

/// <summary>The headings that each kind of column is known by.</summary>
public static class ColumnMeanings
{
    public static ImmutableArray<MeaningEntry> All { get; } =
    [
        new(ColumnMeaning.Project, "Project",
            "The molecule or programme. A blank cell takes the one above",
            "compound, molecule, asset, candidate, drug, drug candidate, program, programme, product, projekt, projet, "
            + "proje, molekul, substanz, wirkstoff"),
        new(ColumnMeaning.Task, "Task",
            "A project's tasks run in the order of their rows",
            "phase, stage, step, activity, study, experiment, trial, development phase, development stage, aufgabe, "
            + "schritt, stufe, tache, etape, gorev, asama, faz"),
        new(ColumnMeaning.Order, "Order",
            "The task's place in its project, if the rows are in another order",
            "sequence, seq, task order, task number, step number, reihenfolge"),
        new(ColumnMeaning.Duration, "Duration",
            "How long the task most likely takes",
            "length, time, cycle time, task duration, likely, most likely, likely duration, most likely duration, "
            + "likely case, base case, dauer, duree, sure"),
        new(ColumnMeaning.Best, "Best duration",
            "The shortest that it may take",
            "best, best case, best case duration, optimistic, optimistic duration, min duration, minimum duration, "
            + "shortest, shortest duration"),
        new(ColumnMeaning.Worst, "Worst duration",
            "The longest that it may take",
            "worst, worst case, worst case duration, pessimistic, pessimistic duration, max duration, "
            + "maximum duration, longest, longest duration"),
        new(ColumnMeaning.Cost, "Cost",
            "What the task costs, whether or not it succeeds",
            "costs, task cost, phase cost, study cost, budget, spend, expense, kosten, cout, maliyet"),
        new(ColumnMeaning.Probability, "Success probability",
            "The chance that this task succeeds or, on an outcome's row, of that outcome",
            "pos, probability, prob, p, p success, prob success, success rate, success chance, chance, likelihood, "
            + "success likelihood, pass rate, transition probability, phase pos, pos probability success, "
            + "outcome probability, wahrscheinlichkeit, erfolgswahrscheinlichkeit, probabilite, "
            + "probabilite de succes, olasilik, basari olasiligi"),
        new(ColumnMeaning.Ptrs, "PTRS",
            "In place of the probability. You are asked whether it is cumulative",
            "pts, pots, loa, likelihood approval, cumulative pos, cumulative ptrs, cumulative probability, "
            + "cumulative success probability, overall pos, probability technical regulatory success"),
        new(ColumnMeaning.Revenue, "Revenue",
            "What the project earns if its last task succeeds. One of its rows is enough",
            "revenues, value, payoff, project revenue, project value, umsatz, erlos, ertrag, revenu, gelir"),
        new(ColumnMeaning.Npv, "NPV",
            "In place of the revenue. You are asked whether costs and risk are in it",
            "enpv, rnpv, net present value, expected npv, risk adjusted npv, kapitalwert"),
        new(ColumnMeaning.FallsFrom, "Revenue falls from",
            "The date or time after which finishing earns less",
            "falls from, revenue declines from, declines from, decline starts, full revenue until"),
        new(ColumnMeaning.ZeroAt, "Revenue zero at",
            "The date or time at which finishing earns nothing",
            "zero at, revenue ends, worthless at, patent expiry, loe, loss exclusivity"),
        new(ColumnMeaning.Release, "Release",
            "The date or time before which the project cannot start",
            "release time, earliest start, available from, not before, ready from, fruhester start"),
        new(ColumnMeaning.LabKind, "Lab kind",
            "The kind of lab that the task needs",
            "lab, lab type, kind, laboratory, laboratory type, facility, facility type, labor, labortyp"),
        new(ColumnMeaning.Resource, "Uses one resource",
            "The units that the task holds, under a heading such as \"Uses staff (of 5)\"",
            "staff, fte, ftes, headcount, people, technicians, scientists"),
        new(ColumnMeaning.Resources, "Resources",
            "Several resources in one cell, such as \"2 staff; 1 HPLC\"",
            "uses, resource"),
        new(ColumnMeaning.Status, "Status",
            "Planned, running, passed or failed, or the name of the outcome",
            "status so far, task status, state, progress, durum, statut"),
        new(ColumnMeaning.Started, "Started",
            "The date on which a running task began",
            "started on, running since, since, actual start"),
        new(ColumnMeaning.Outcome, "Outcome",
            "With one row an outcome: its name",
            "result, ergebnis, sonuc"),
        new(ColumnMeaning.Success, "Success",
            "With one row an outcome: yes if the project goes on after it",
            "successful, succeeds, is success, pass, pass fail, success failure, go no go, continues, erfolg"),
        new(ColumnMeaning.After, "After",
            "With one row an outcome: the previous task's outcome that this probability follows",
            "after outcome, previous outcome, given, if previous"),
    ];

    public static IEnumerable<string> Names => Enum.GetValues<ColumnMeaning>().Select(Name);

    /// <summary>As the command line spells it.</summary>
    public static string Name(this ColumnMeaning meaning) =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(meaning.ToString());

    public static string Title(this ColumnMeaning meaning) =>
        All.FirstOrDefault(entry => entry.Meaning == meaning)?.Title ?? "Ignored";

    /// <summary>By its name or its title.</summary>
    public static ColumnMeaning? Named(string text) => Enum.GetValues<ColumnMeaning>()
        .Where(meaning => WordMatching.Same(text, meaning.Name()) || WordMatching.Same(text, meaning.Title()))
        .Cast<ColumnMeaning?>()
        .FirstOrDefault();
}

using Amsaa.Import.Cells;

namespace Amsaa.Import.Values;

internal enum TaskStage
{
    Planned,
    Running,
    Passed,
    Failed,
}

/// <summary>The words that people use for a task's status, and for its result.</summary>
internal static class StageWords
{
    private static readonly Dictionary<string, TaskStage> Stages = new (TaskStage Stage, string Words)[]
    {
        (TaskStage.Planned, "planned notstarted notyetstarted todo pending waiting open future upcoming queued"),
        (TaskStage.Planned, "scheduled geplant offen planlandi"),
        (TaskStage.Running, "running inprogress ongoing started underway wip lauft laufend encours devamediyor"),
        (TaskStage.Passed, "passed pass done complete completed finished success successful succeeded go ok approved"),
        (TaskStage.Passed, "positive bestanden erledigt abgeschlossen erfolg tamamlandi basarili"),
        (TaskStage.Failed, "failed fail fails failure unsuccessful nogo negative terminated"),
        (TaskStage.Failed, "fehlgeschlagen gescheitert misserfolg echec basarisiz"),
    }.SelectMany(entry => entry.Words.Split(' ').Select(word => (word, entry.Stage))).ToDictionary();

    public static TaskStage? StageOf(string text) =>
        Stages.TryGetValue(WordMatching.Key(text), out TaskStage stage) ? stage : null;

    /// <summary>Null if the text does not say.</summary>
    public static bool? IsSuccess(string text) => WordMatching.Key(text) switch
    {
        "yes" or "y" or "true" or "1" or "ja" or "wahr" or "oui" or "vrai" or "evet" or "dogru" => true,
        "no" or "n" or "false" or "0" or "nein" or "falsch" or "non" or "faux" or "hayir" or "yanlis" => false,
        _ => StageOf(text) switch { TaskStage.Passed => true, TaskStage.Failed => false, _ => null },
    };
}

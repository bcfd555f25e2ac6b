using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Forecasting;

/// <summary>What a what-if supposes. Labs, resources and projects are indexes into the portfolio, and applying it moves none.</summary>
public sealed record WhatIfChanges
{
    /// <summary>The kind of each new lab.</summary>
    public ImmutableArray<string> AddedLabs { get; init; } = [];

    public ImmutableArray<(int Resource, int Amount)> AddedResources { get; init; } = [];

    /// <summary>Each lab starts nothing for so many ticks from now, which is no less than its running task may still take.</summary>
    public ImmutableArray<(int Lab, int Ticks)> Absences { get; init; } = [];

    public ImmutableArray<int> DroppedProjects { get; init; } = [];

    public ImmutableArray<Project> AddedProjects { get; init; } = [];

    public ImmutableArray<(int Project, int Tick)> Releases { get; init; } = [];

    /// <summary>What is added can be left unused, so the best possible cannot fall.</summary>
    public bool OnlyAdds => Absences.IsEmpty && Releases.IsEmpty && DroppedProjects.IsEmpty;

    /// <summary>A project could have been dropped anyway, so the best possible cannot rise.</summary>
    public bool OnlyDrops => Absences.IsEmpty && Releases.IsEmpty && AddedLabs.IsEmpty && AddedResources.IsEmpty && AddedProjects.IsEmpty;

    public bool IsEmpty => OnlyAdds && OnlyDrops;

    /// <summary>The added projects follow the portfolio's own. After them come hidden ones that stand for the absences.</summary>
    public Situation ApplyTo(Situation situation)
    {
        Portfolio portfolio = situation.Portfolio;
        situation = situation with
        {
            Portfolio = portfolio with
            {
                Labs = [.. portfolio.Labs, .. AddedLabs.Select(kind => new Lab("added", kind))],
                Resources = [.. portfolio.Resources.Select((resource, number) =>
                    resource with { Capacity = resource.Capacity + AddedResources.Where(more => more.Resource == number).Sum(more => more.Amount) })],
            },
        };
        situation = AddedProjects.Aggregate(situation, (now, project) => now.Add(project, ProjectProgress.AtStart(portfolio, project)));
        situation = Releases.Aggregate(situation, (now, release) =>
            now.Replace(release.Project, now.Portfolio.Projects[release.Project] with { Release = release.Tick }, now.Projects[release.Project]));
        situation = DroppedProjects.Aggregate(situation, (now, project) => now.Drop(project));
        return Absences.Aggregate(situation, (now, absence) => now.SendAway(absence.Lab, absence.Ticks));
    }
}

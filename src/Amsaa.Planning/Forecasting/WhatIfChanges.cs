using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Forecasting;

/// <summary>
/// What a what-if supposes. Labs, resources and projects are indexes into the portfolio. Applying it changes no index.
/// </summary>
public sealed record WhatIfChanges
{
    /// <summary>The kind of each new lab.</summary>
    public ImmutableArray<string> AddedLabs { get; init; } = [];

    public ImmutableArray<(int Resource, int Amount)> AddedResources { get; init; } = [];

    /// <summary>Each lab starts nothing for so many ticks from now. Its running task must be over by then.</summary>
    public ImmutableArray<(int Lab, int Ticks)> Absences { get; init; } = [];

    public ImmutableArray<int> DroppedProjects { get; init; } = [];

    public ImmutableArray<Project> AddedProjects { get; init; } = [];

    public ImmutableArray<(int Project, int Tick)> Releases { get; init; } = [];

    /// <summary>What is added can be left unused, so the best possible cannot fall.</summary>
    public bool OnlyAdds => Absences.IsEmpty && Releases.IsEmpty && DroppedProjects.IsEmpty;

    /// <summary>A project could have been dropped anyway, so the best possible cannot rise.</summary>
    public bool OnlyDrops =>
        Absences.IsEmpty && Releases.IsEmpty && AddedLabs.IsEmpty && AddedResources.IsEmpty && AddedProjects.IsEmpty;

    public bool IsEmpty => OnlyAdds && OnlyDrops;

    /// <summary>The added projects follow the portfolio's own. After them come stand-ins for the absences.</summary>
    public Situation ApplyTo(Situation situation)
    {
        Portfolio portfolio = situation.Portfolio;
        situation = situation with
        {
            Portfolio = portfolio with
            {
                Labs = [.. portfolio.Labs, .. AddedLabs.Select(kind => new Lab("added", kind))],
                Resources = [.. portfolio.Resources.Select(Enlarged)],
            },
        };
        foreach (Project project in AddedProjects)
        {
            situation = situation.Add(project, ProjectProgress.AtStart(portfolio, project));
        }

        foreach ((int project, int tick) in Releases)
        {
            Project moved = situation.Portfolio.Projects[project] with { Release = tick };
            situation = situation.Replace(project, moved, situation.Projects[project]);
        }

        foreach (int project in DroppedProjects)
        {
            situation = situation.Drop(project);
        }

        foreach ((int lab, int ticks) in Absences)
        {
            situation = situation.MakeUnavailable(lab, ticks);
        }

        return situation;
    }

    private Resource Enlarged(Resource resource, int number)
    {
        int added = AddedResources.Where(more => more.Resource == number).Sum(more => more.Amount);
        return resource with { Capacity = resource.Capacity + added };
    }
}

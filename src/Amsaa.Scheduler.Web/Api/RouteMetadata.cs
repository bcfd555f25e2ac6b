namespace Amsaa.Scheduler.Web.Api;

/// <summary>What routes tell the OpenAPI document about themselves.</summary>
internal static class RouteMetadata
{
    public static TBuilder ProducesProblems<TBuilder>(this TBuilder route, params int[] statuses)
        where TBuilder : IEndpointConventionBuilder
    {
        foreach (int status in statuses)
        {
            route.ProducesProblem(status);
        }

        return route;
    }
}

using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Web.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <param name="Version">Of the state that it starts from.</param>
internal sealed record LiveForecast(long Version, bool Exact, Forecast Forecast);

/// <summary>A <see cref="WhatIfAnswer"/>, with the version of the state that it starts from.</summary>
internal sealed record LiveWhatIf(
    long Version, bool Exact, Interval? Change, Interval? PolicyChange, Forecast Before, Forecast? After);

/// <summary>Questions about a live portfolio's future. They read its state and store nothing.</summary>
internal static class ForecastRoutes
{
    public const string AskWhatIf = "askWhatIf";

    public static void MapTo(RouteGroupBuilder portfolio)
    {
        portfolio.MapGet("/forecast", ForecastAsync).WithName("getForecast")
            .WithSummary("The spread of profit and each project's chances, from the present state.")
            .Produces<LiveForecast>().ProducesProblem(Status404NotFound);
        portfolio.MapPost("/what-if", WhatIfAsync).WithName(AskWhatIf)
            .WithSummary("What some changes would gain or lose, from the present state. Nothing is stored.")
            .Produces<LiveWhatIf>().ProducesProblems(Status404NotFound, Status413PayloadTooLarge);
    }

    private static async Task<IResult> ForecastAsync(
        string id, HttpRequest request, Journal journal, Forecaster forecaster, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if ((await journal.ReadAsync(id, aborted)).State is not { } state)
        {
            return ProblemResponses.UnknownPortfolio(id);
        }

        Situation present = Forecaster.PresentOf(state, journal.NowFor(state));
        return await forecaster.AnswerAsync(present, new WhatIfChanges(), aborted) is { } answer
            ? TypedResults.Ok(new LiveForecast(state.Version, answer.Exact, answer.Before))
            : ProblemResponses.TryLater(Forecaster.Busy);
    }

    private static async Task<IResult> WhatIfAsync(
        string id, HttpRequest request, Journal journal, Forecaster forecaster, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        ReadOnlyMemory<byte> body = await request.ReadBodyAsync(Limits.FileBytes);
        if ((await journal.ReadAsync(id, aborted)).State is not { } state)
        {
            return ProblemResponses.UnknownPortfolio(id);
        }

        Situation present = Forecaster.PresentOf(state, journal.NowFor(state));
        var reader = new WhatIfReader(present);
        if (reader.Read(body) is [_, ..] problems)
        {
            return ProblemResponses.BadBody(problems, body.Length > Limits.FileBytes);
        }

        if (await forecaster.AnswerAsync(present, reader.Changes, aborted) is not { } answer)
        {
            return ProblemResponses.TryLater(Forecaster.Busy);
        }

        return TypedResults.Ok(new LiveWhatIf(
            state.Version, answer.Exact, answer.Change, answer.PolicyChange, answer.Before, answer.After));
    }
}

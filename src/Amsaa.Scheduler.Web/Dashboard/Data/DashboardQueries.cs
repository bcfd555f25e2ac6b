using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>The only way in which a page learns anything. Each call first checks the user's permission.</summary>
internal sealed class DashboardQueries(
    DashboardUser user,
    IEventStore store,
    Journal journal,
    DamagedLogs damaged,
    Forecaster forecaster,
    LogIndexCache indexes,
    ForecastCache forecasts,
    LogVerifier verifier,
    FastForward? fastForward = null)
{
    /// <summary>How far this replica has read a log. It is from memory, so a page can ask often.</summary>
    public long VersionOf(string id) => journal.VersionOf(id);

    public bool IsDamaged(string id) => damaged.Portfolios.Contains(id);

    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation)
    {
        Caller caller = await user.RequireAsync(Permission.Read);
        return [.. (await store.ListPortfoliosAsync(cancellation)).Where(caller.HasPortfolio)];
    }

    /// <param name="permission">
    /// With any but <see cref="Permission.Read"/>, the page must show only the commands of the caller's labs.
    /// </param>
    public async Task<Snapshot> SnapshotAsync(string id, Permission permission, CancellationToken cancellation)
    {
        await user.RequireAsync(permission, id);
        PortfolioState state = (await journal.ReadAsync(id, cancellation)).State ?? throw PageException.NoPortfolio(id);
        return SnapshotOf(id, state, journal.NowFor(state));
    }

    public Snapshot SnapshotOf(string id, PortfolioState state, DateTimeOffset now) =>
        new(id, state, now, new PortfolioFormat(state, fastForward?.Portfolio == id ? fastForward : null));

    public async Task<LogIndex> IndexAsync(string id, CancellationToken cancellation)
    {
        await user.RequireAsync(Permission.Read, id);
        return await indexes.CatchUpAsync(id, cancellation);
    }

    public async Task<Verdict> VerifyAsync(string id, CancellationToken cancellation)
    {
        await user.RequireAsync(Permission.Read, id);
        return await verifier.VerifyAsync(id, cancellation);
    }

    public async Task<DetailedForecast> ForecastAsync(Snapshot snapshot, CancellationToken cancellation)
    {
        await user.RequireAsync(Permission.Read, snapshot.Id);
        return await forecasts.OfAsync(snapshot, cancellation);
    }

    public async Task<WhatIfAnswer> WhatIfAsync(string id, JsonObject changes, CancellationToken cancellation)
    {
        Snapshot snapshot = await SnapshotAsync(id, Permission.Read, cancellation);
        Situation present = Forecaster.PresentOf(snapshot.State, snapshot.Now);
        var reader = new WhatIfReader(present);
        if (reader.Read(JsonSerializer.SerializeToUtf8Bytes(changes)) is [_, ..] problems)
        {
            throw new PageException(string.Join(' ', problems.Select(problem => $"{problem.Cause} {problem.Fix}")));
        }

        return await forecaster.AnswerAsync(present, reader.Changes, cancellation)
            ?? throw new PageException(Forecaster.Busy);
    }
}

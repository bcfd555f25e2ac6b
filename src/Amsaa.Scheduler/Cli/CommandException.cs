using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>Ends a command with a message for the user, on standard error and, with <c>--json</c>, as the one document.</summary>
public sealed class CommandException(int exitCode, string message) : Exception(message)
{
    public int ExitCode { get; } = exitCode;

    public ImmutableArray<InputProblem> Problems { get; init; } = [];
}

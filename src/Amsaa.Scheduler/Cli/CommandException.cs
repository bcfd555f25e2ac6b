using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli;

/// <summary>Ends a command with an exit code and a message for the user.</summary>
internal class CommandException(int exitCode, string message) : Exception(message)
{
    public int ExitCode { get; } = exitCode;

    public ImmutableArray<InputProblem> Problems { get; init; } = [];

    /// <summary>Naming something that is not a store is bad input. A store that is unavailable is a failure.</summary>
    public static CommandException From(StoreUnavailableException error) =>
        new(error is NotAStoreException ? Cli.ExitCode.BadInput : Cli.ExitCode.Failed, error.Message);
}

/// <summary>The user must change an argument, a setting or a file before trying again.</summary>
internal sealed class BadInputException(string message) : CommandException(Cli.ExitCode.BadInput, message)
{
    /// <param name="fault">The rest of a sentence that begins with the option and its value.</param>
    public BadInputException(string option, string value, string fault)
        : this($"{option} {UserText.Quote(value)} {fault}")
    {
    }

    public static void ThrowIfAny(string? fault)
    {
        if (fault is not null)
        {
            throw new BadInputException(fault);
        }
    }
}

using System.CommandLine;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Messaging.Reports;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Remote;

internal sealed class ParkedCommand : RemoteCommand
{
    private readonly Option<string?> _retry =
        NewOption.Text("--retry", "id", "Judge one message again, as from its first sender.");
    private readonly Option<bool> _retryAll = NewOption.Flag("--retry-all", "Judge them all again, oldest first.");
    private readonly Option<string?> _discard = NewOption.Text("--discard", "id", "Delete one message for good.");

    public ParkedCommand()
        : base("parked", "List, retry or discard the broker's messages that could not be used.") =>
        Configure(_retry, _retryAll, _discard);

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        return (parsed.GetValue(_retry), parsed.GetValue(_retryAll), parsed.GetValue(_discard)) switch
        {
            (null, false, null) => (await daemon.GetAsync("parked", stop)).Print<ParkedList>(parsed, WriteList),
            (null, true, null) => await RetryAsync("parked"),
            ({ } id, false, null) => await RetryAsync(MessageRoute(id)),
            (null, false, { } id) => await DiscardAsync(MessageRoute(id)),
            _ => throw new BadInputException("Give only one of --retry, --retry-all and --discard."),
        };

        async Task<int> RetryAsync(string route)
        {
            DaemonAnswer answer = await daemon.SendAsync(HttpMethod.Post, $"{route}/retry", null, stop);
            answer.Print<RetryList>(parsed, WriteRetries);
            bool anyRefused =
                answer.As<RetryList>().Retried.Any(retry => retry.Result is RetryResult.Parked or RetryResult.Rejected);
            return anyRefused ? ExitCode.BadInput : ExitCode.Done;
        }

        async Task<int> DiscardAsync(string route)
        {
            DaemonAnswer answer = await daemon.SendAsync(HttpMethod.Delete, route, null, stop);
            return answer.Print<ParkedView>(parsed, message => WriteMessage(message, "Discarded "));
        }
    }

    // An empty id or a dot would turn the route for one message into that for all.
    private static string MessageRoute(string id) => id.Length > 0 && id.All(char.IsAsciiHexDigit)
        ? $"parked/{id}"
        : throw new BadInputException(
            $"{UserText.Quote(id)} is not the id of a parked message. amsaa parked lists them.");

    private static void WriteList(ParkedList list)
    {
        Terminal.Out.Say($"{NumberText.Count(list.Messages.Count, "parked message")}.");
        foreach (ParkedView message in list.Messages)
        {
            Terminal.Out.WriteLine();
            WriteMessage(message);
        }

        WriteUnread(list.More);
    }

    private static void WriteMessage(ParkedView message, string prefix = "")
    {
        string time = message.ParkedAt is { } at ? $" at {ReportedTimes.Show(at)}" : "";
        string size = NumberText.Count(message.Bytes, "byte");
        Terminal.Heading($"{prefix}{message.Id}, from {message.Sender}{time}, {size}");
        Terminal.Out.Say($"  {message.Reason}", Color.Yellow);
        Terminal.Out.Say($"  {message.Body}");
    }

    private static void WriteRetries(RetryList list)
    {
        Terminal.Out.Say($"Retried {NumberText.Count(list.Retried.Count, "message")}.");
        foreach (Retry retry in list.Retried)
        {
            string place = $"version {retry.Version} of {UserText.Quote(retry.Portfolio ?? "")}";
            Terminal.Out.Say(retry.Result == RetryResult.Parked
                ? $"  {retry.Id} stays parked: {retry.Reason}"
                : $"  {retry.Id} is {SentenceParts.Word(retry.Result)}, at {place}. {retry.Reason}".TrimEnd());
        }

        WriteUnread(list.More);
    }

    private static void WriteUnread(long count)
    {
        if (count > 0)
        {
            string messages = NumberText.Count(count, "message");
            Terminal.Out.Say($"Behind these, and not yet looked at: {messages}.", Color.Yellow);
        }
    }
}

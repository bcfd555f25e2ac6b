using System.CommandLine;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Messaging.Reports;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Remote;

internal static class ParkedCommand
{
    public static Command Create()
    {
        var retry = new Option<string?>("--retry") { Description = "Judge one message again, as from its first sender.", HelpName = "id" };
        var retryAll = new Option<bool>("--retry-all") { Description = "Judge them all again, oldest first." };
        var discard = new Option<string?>("--discard") { Description = "Delete one message for good.", HelpName = "id" };
        return new Command("parked", "List, retry or discard the broker's messages that could not be used.") { retry, retryAll, discard }.CallingDaemon(
            async (parsed, daemon, stop) => (parsed.GetValue(retry), parsed.GetValue(retryAll), parsed.GetValue(discard)) switch
            {
                (null, false, null) => (await daemon.GetAsync("parked", stop)).Show<ParkedList>(parsed, WriteList),
                (null, true, null) => ShowRetries(await daemon.SendAsync(HttpMethod.Post, "parked/retry", null, stop), parsed),
                ({ } id, false, null) => ShowRetries(await daemon.SendAsync(HttpMethod.Post, $"{RouteOf(id)}/retry", null, stop), parsed),
                (null, false, { } id) => (await daemon.SendAsync(HttpMethod.Delete, RouteOf(id), null, stop)).Show<ParkedView>(parsed, gone => Write("Discarded ", gone)),
                _ => throw new CommandException(ExitCode.BadInput, "Give only one of --retry, --retry-all and --discard."),
            });
    }

    // An empty id or a dot would turn the route for one message into that for all.
    private static string RouteOf(string id) => id.Length > 0 && id.All(char.IsAsciiHexDigit)
        ? $"parked/{id}"
        : throw new CommandException(ExitCode.BadInput, $"{UserText.Quote(id)} is not the id of a parked message. amsaa parked lists them.");

    private static void WriteList(ParkedList list)
    {
        Terminal.Out.Say($"{NumberText.Count(list.Messages.Count, "parked message")}.");
        foreach (ParkedView message in list.Messages)
        {
            Terminal.Out.WriteLine();
            Write("", message);
        }

        WriteMore(list.More);
    }

    private static void Write(string verb, ParkedView message)
    {
        Terminal.Out.Say($"{verb}{message.Id}, from {message.Sender}{(message.ParkedAt is { } at ? $" at {ReportedTimes.Show(at)}" : "")}, {NumberText.Count(message.Bytes, "byte")}", Terminal.Bold);
        Terminal.Out.Say($"  {message.Reason}", Color.Yellow);
        Terminal.Out.Say($"  {message.Body}");
    }

    private static int ShowRetries(DaemonAnswer answer, ParseResult parsed)
    {
        answer.Show<RetryList>(parsed, list =>
        {
            Terminal.Out.Say($"Retried {NumberText.Count(list.Retried.Count, "message")}.");
            foreach (Retry one in list.Retried)
            {
                Terminal.Out.Say(one.Result == RetryResult.Parked
                    ? $"  {one.Id} stays parked: {one.Reason}"
                    : $"  {one.Id} is {SentenceParts.Word(one.Result)}, at version {one.Version} of {UserText.Quote(one.Portfolio ?? "")}. {one.Reason}".TrimEnd());
            }

            WriteMore(list.More);
        });
        return answer.As<RetryList>().Retried.Any(one => one.Result is RetryResult.Parked or RetryResult.Rejected) ? ExitCode.BadInput : ExitCode.Done;
    }

    private static void WriteMore(long more)
    {
        if (more > 0)
        {
            Terminal.Out.Say($"Behind these, and not yet looked at: {NumberText.Count(more, "message")}.", Color.Yellow);
        }
    }
}

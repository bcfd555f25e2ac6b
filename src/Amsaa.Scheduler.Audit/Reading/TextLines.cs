using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Audit.Reading;

/// <summary>Streams a file's lines as UTF-8, however an editor or a shell saved it. It skips blank lines.</summary>
internal static class TextLines
{
    private const int FirstBufferBytes = 1 << 16;
    private const int LongestLine = 2 * Limits.StoredBytes;
    private const int ByteOrderMarkBytes = 4;

    /// <returns>Each line's bytes last only until the next is asked for.</returns>
    /// <exception cref="InvalidDataException">A line is longer than any event.</exception>
    public static IEnumerable<(long Number, ReadOnlyMemory<byte> Text)> Of(Stream file)
    {
        using Stream utf8 = AsUtf8(file);
        byte[] buffer = new byte[FirstBufferBytes];

        // The unread bytes are from start to end, and those before searched hold no line break.
        int start = 0;
        int searched = 0;
        int end = 0;
        long number = 1;
        bool atEnd = false;
        bool afterReturn = false;
        while (!atEnd || start < end)
        {
            int found = buffer.AsSpan(searched, end - searched).IndexOfAny((byte)'\r', (byte)'\n');
            if (found < 0 && !atEnd)
            {
                buffer = MoveToFront(buffer, start, end, number);
                searched = end - start;
                start = 0;
                end = searched + utf8.Read(buffer, searched, buffer.Length - searched);
                atEnd = end == searched;
                continue;
            }

            int stop = found < 0 ? end : searched + found;
            bool endsCrLf = afterReturn && stop == start && buffer[stop] == '\n';
            if (Trim(buffer.AsMemory(start, stop - start)) is { IsEmpty: false } text)
            {
                yield return (number, text);
            }

            number += endsCrLf ? 0 : 1;
            afterReturn = stop < end && buffer[stop] == '\r';
            start = Math.Min(stop + 1, end);
            searched = start;
        }
    }

    /// <summary>Makes room after an unfinished line, in a larger buffer if the line fills this one.</summary>
    private static byte[] MoveToFront(byte[] buffer, int start, int end, long number)
    {
        bool isFull = end - start == buffer.Length;
        if (isFull && buffer.Length >= LongestLine)
        {
            throw new InvalidDataException($"line {number} is too long");
        }

        byte[] target = isFull ? new byte[2 * buffer.Length] : buffer;
        buffer.AsSpan(start, end - start).CopyTo(target);
        return target;
    }

    private static Stream AsUtf8(Stream file)
    {
        var pipe = PipeReader.Create(file, new StreamPipeReaderOptions(bufferSize: FirstBufferBytes, leaveOpen: true));
        ReadResult read = pipe.ReadAtLeastAsync(ByteOrderMarkBytes).AsTask().GetAwaiter().GetResult();
        ReadOnlySequence<byte> first = read.Buffer;
        byte[] mark = first.Slice(0, Math.Min(ByteOrderMarkBytes, first.Length)).ToArray();
        pipe.AdvanceTo(first.Start);

        // A damaged character becomes U+FFFD, so its line fails its hash or its signature, and is named.
        return TextDecoder.WideEncodingOf(mark) is { } wide
            ? Encoding.CreateTranscodingStream(pipe.AsStream(), Encoding.GetEncoding(wide.CodePage), Encoding.UTF8)
            : pipe.AsStream();
    }

    /// <summary>Files that were joined may have a byte-order mark on any line.</summary>
    private static ReadOnlyMemory<byte> Trim(ReadOnlyMemory<byte> line)
    {
        while (line.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            line = line[Encoding.UTF8.Preamble.Length..];
        }

        return line.Trim(" \t"u8);
    }
}

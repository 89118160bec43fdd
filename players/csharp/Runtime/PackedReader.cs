using System;
using System.Collections.Generic;
using System.IO;
using System.Text;

namespace MotionTables
{
    /// <summary>Reads the columns of a packed table, which is format version 2.</summary>
    internal sealed class PackedReader
    {
        private const int StraightLine = 1, ColumnBefore = 2, LongestCode = 53;
        private const long CountLimit = 1L << 50;
        private readonly BinaryReader reader;
        private int currentByte, unreadBits;

        /// <summary>The reader must stand at the checksum, and end where the table does.</summary>
        public PackedReader(BinaryReader reader)
        {
            this.reader = reader;
        }

        public void ReadColumns(int count, long start, Dictionary<string, double[]> columns)
        {
            Stream stream = reader.BaseStream;
            if (reader.ReadUInt32() != Adler32OfRest()) throw TableException.Damaged("its checksum is wrong");
            long rows = reader.ReadUInt32();
            stream.Position = start;
            var before = new long[0][];
            for (; count > 0; count--)
            {
                string name = Encoding.ASCII.GetString(reader.ReadBytes(reader.ReadByte()));
                int width = reader.ReadUInt16();
                double step = reader.ReadDouble();
                // Every number takes a bit at least, so a small file cannot ask for much memory.
                if (rows * width > 8 * (stream.Length - stream.Position))
                    throw TableException.Damaged("a heading describes no column");
                var values = new double[rows * width];
                var axes = new long[width][];
                for (int axis = 0; axis < width; axis++)
                {
                    int coding = reader.ReadByte();
                    double origin = coding >= 128 ? reader.ReadDouble() : 0;
                    axes[axis] = ReadCounts(coding, rows, axis < before.Length ? before[axis] : null);
                    for (long row = 0; row < rows; row++) values[row * width + axis] = origin + step * axes[axis][row];
                }
                columns[name] = values;
                before = axes;
            }
            if (stream.Position < stream.Length) throw TableException.Damaged("its columns end before the file does");
        }

        private uint Adler32OfRest()
        {
            Stream stream = reader.BaseStream;
            long start = stream.Position;
            uint low = 1, high = 0;
            for (int next = stream.ReadByte(); next >= 0; next = stream.ReadByte())
            {
                low = (low + (uint)next) % 65521;
                high = (high + low) % 65521;
            }
            stream.Position = start;
            return high << 16 | low;
        }

        private long[] ReadCounts(int coding, long rows, long[] beside)
        {
            int predictor = coding >> 5 & 3;
            if (predictor > (beside == null ? StraightLine : ColumnBefore))
                throw TableException.Damaged("an axis has no such predictor");
            var counts = new long[rows];
            unreadBits = 0;
            for (long row = 0; row < rows; row++)
            {
                long expected = predictor == ColumnBefore ? beside[row] : row == 0 ? 0 : counts[row - 1];
                if (predictor == StraightLine && row > 1) expected += counts[row - 1] - counts[row - 2];
                counts[row] = expected + ReadCode(coding & 31);
                if (Math.Abs(counts[row]) >= CountLimit) throw TableException.Damaged("a number is too long");
            }
            return counts;
        }

        /// <summary>A zigzagged Exp-Golomb code.</summary>
        private long ReadCode(int order)
        {
            int zeros = 0;
            while (AppendBits(0, 1) == 0)
            {
                if (++zeros + order > LongestCode) throw TableException.Damaged("a number is too long");
            }
            long zigzag = AppendBits(AppendBits(1, zeros) - 1, order);
            return (zigzag >> 1) ^ -(zigzag & 1);
        }

        private long AppendBits(long value, int count)
        {
            for (; count > 0; count--)
            {
                if (unreadBits == 0)
                {
                    currentByte = reader.ReadByte();
                    unreadBits = 8;
                }
                value = 2 * value + (currentByte >> --unreadBits & 1);
            }
            return value;
        }
    }
}

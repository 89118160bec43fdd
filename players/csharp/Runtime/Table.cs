using System;
using System.Collections.Generic;
using System.IO;
using System.Text;

namespace MotionTables
{
    /// <summary>A binary table of either format version: its description, and its columns by name.</summary>
    internal sealed class Table
    {
        private const int HeaderBytes = 16, EntryBytes = 32, NameBytes = 20;
        private readonly Dictionary<string, double[]> columns = new Dictionary<string, double[]>();
        private readonly BinaryReader reader;

        public Table(byte[] bytes)
        {
            if (bytes.Length < 4 || Encoding.ASCII.GetString(bytes, 0, 4) != "MTBL")
            {
                throw new TableException(
                    "This is not a motion table: it does not start with \"MTBL\". Bake with the format \"binary\".");
            }
            if (bytes.Length < HeaderBytes)
                throw new TableException($"The table is cut off: it has only {bytes.Length} bytes.");
            var header = new BinaryReader(new MemoryStream(bytes, 4, HeaderBytes - 4));
            int version = header.ReadUInt16(), count = header.ReadUInt16();
            uint size = header.ReadUInt32(), descriptionSize = header.ReadUInt32();
            if (version != 1 && version != 2)
            {
                throw new TableException(
                    $"The table has format version {version}, but this player reads versions 1 and 2.");
            }
            if (bytes.Length < size)
                throw new TableException($"The table is cut off: it has {bytes.Length} of its {size} bytes.");

            int descriptionAt = HeaderBytes + (version == 1 ? EntryBytes * count : 8);
            long bodyAt = descriptionAt + (long)descriptionSize;
            if (bodyAt > size) throw TableException.Damaged("its header is longer than the file");
            reader = new BinaryReader(new MemoryStream(bytes, 0, (int)size) { Position = HeaderBytes });
            try
            {
                if (version == 1) ReadPlain(count, bodyAt);
                else new PackedReader(reader).ReadColumns(count, bodyAt, columns);
            }
            catch (EndOfStreamException)
            {
                throw TableException.Damaged("a column runs past the end");
            }
            Description = Json.ReadObject(Encoding.UTF8.GetString(bytes, descriptionAt, (int)descriptionSize));
        }

        public Dictionary<string, object> Description { get; }

        public static bool IsFinite(double value) => Math.Abs(value) <= double.MaxValue;

        /// <summary>How many numbers a column has; 0 if there is none of that name.</summary>
        public int SizeOf(string name) => columns.TryGetValue(name, out double[] values) ? values.Length : 0;

        /// <summary>A column that must have these rows. A single row is held twice, so that there is a span.</summary>
        public double[] Column(string name, int rows, int width)
        {
            if (width == 0 || SizeOf(name) != (long)rows * width)
                throw TableException.Damaged($"\"{name}\" has {SizeOf(name)} numbers, which do not fill its rows");
            double[] values = columns[name];
            if (!Array.TrueForAll(values, IsFinite))
                throw TableException.Damaged($"\"{name}\" holds something that is not a finite number");
            if (rows > 1) return values;
            Array.Resize(ref values, 2 * width);
            Array.Copy(values, 0, values, width, width);
            return values;
        }

        private void ReadPlain(int count, long free)
        {
            Stream stream = reader.BaseStream;
            for (int entry = HeaderBytes; entry < HeaderBytes + EntryBytes * count; entry += EntryBytes)
            {
                stream.Position = entry;
                string name = Encoding.ASCII.GetString(reader.ReadBytes(NameBytes)).TrimEnd('\0');
                long start = reader.ReadUInt32(), numbers = (long)reader.ReadUInt32() * reader.ReadUInt16();
                int unit = reader.ReadUInt16();
                if ((unit != 4 && unit != 8) || start < free || start + numbers * unit > stream.Length)
                    throw TableException.Damaged($"the entry at byte {entry} describes no column inside the file");
                stream.Position = start;
                var values = new double[numbers];
                for (int i = 0; i < values.Length; i++)
                    values[i] = unit == 8 ? reader.ReadDouble() : reader.ReadSingle();
                columns[name] = values;
                free = stream.Position;
            }
        }
    }
}

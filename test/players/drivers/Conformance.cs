// Plays FOLDER/0.mtbl and on, as support/conformance.ts describes.

using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using MotionTables;

internal static class Conformance
{
    private static void Main(string[] args)
    {
        for (int i = 0; File.Exists($"{args[0]}/{i}.mtbl"); i++)
        {
            byte[] bytes = File.ReadAllBytes($"{args[0]}/{i}.times");
            var times = new double[bytes.Length / 8];
            Buffer.BlockCopy(bytes, 0, times, 0, bytes.Length);
            try
            {
                Play(Bake.Load(File.ReadAllBytes($"{args[0]}/{i}.mtbl")), times);
            }
            catch (TableException error)
            {
                Console.WriteLine($"{{\"error\": \"{Hex(Encoding.UTF8.GetBytes(error.Message))}\"}}");
            }
        }
    }

    private static string Hex(byte[] bytes) => BitConverter.ToString(bytes).Replace("-", "");

    private static void Play(Bake bake, double[] times)
    {
        var numbers = new List<double>();
        var markers = new StringBuilder();
        foreach (Outside mode in new[] { Outside.Clamp, Outside.Loop, Outside.PingPong })
        {
            double before = times[0];
            foreach (double time in times)
            {
                foreach (Double3 v in new[] { bake.PositionAt(time, mode), bake.VelocityAt(time, mode) })
                    numbers.AddRange(new[] { v.X, v.Y, v.Z });
                foreach (Face face in new[] { Face.Path, Face.Travel })
                {
                    Rotation q = bake.HasRotation ? bake.RotationAt(time, mode, face) : new Rotation(0, 0, 0, 1);
                    numbers.AddRange(new[] { q.X, q.Y, q.Z, q.W });
                }
                numbers.Add(bake.HasRotation ? bake.AngleAt(time, mode, Face.Travel) : 0);
                foreach (Marker marker in bake.MarkersBetween(before, time, mode)) markers.Append(marker.Name + ";");
                markers.Append("|");
                before = time;
            }
        }
        string numbersHex = Hex(numbers.SelectMany(BitConverter.GetBytes).ToArray());
        string markersHex = Hex(Encoding.UTF8.GetBytes(markers.ToString()));
        Console.WriteLine($"{{\"numbers\": \"{numbersHex}\", \"markers\": \"{markersHex}\"}}");
    }
}

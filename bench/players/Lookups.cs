// Times position and rotation in FOLDER/0.mtbl at the times in 0.times, as suites/engines.mjs describes.

using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Globalization;
using System.IO;
using System.Linq;
using MotionTables;

internal static class Lookups
{
    private const int Rounds = 21, Passes = 10;

    private static void Main(string[] args)
    {
        Bake bake = Bake.Load(File.ReadAllBytes($"{args[0]}/0.mtbl"));
        byte[] bytes = File.ReadAllBytes($"{args[0]}/0.times");
        var times = new double[bytes.Length / 8];
        Buffer.BlockCopy(bytes, 0, times, 0, bytes.Length);
        var positions = new Double3[times.Length];
        var rotations = new Rotation[times.Length];
        var nanoseconds = new double[Rounds];
        for (int round = 0; round < Rounds; round++)
        {
            Stopwatch watch = Stopwatch.StartNew();
            for (int pass = 0; pass < Passes; pass++)
            {
                for (int i = 0; i < times.Length; i++)
                {
                    positions[i] = bake.PositionAt(times[i]);
                    rotations[i] = bake.RotationAt(times[i]);
                }
            }
            nanoseconds[round] = 1e6 * watch.Elapsed.TotalMilliseconds / (Passes * times.Length);
        }
        IEnumerable<double> poses = positions
            .Zip(rotations, (p, q) => new[] { p.X, p.Y, p.Z, q.X, q.Y, q.Z, q.W })
            .SelectMany(pose => pose);
        Console.WriteLine($"{{\"nanoseconds\": [{List(nanoseconds)}], \"poses\": [{List(poses)}]}}");
    }

    private static string List(IEnumerable<double> values) =>
        string.Join(",", values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));
}

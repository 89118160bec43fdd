// Prints how many bytes a run of every kind of lookup allocates, once it has been compiled.

using System;
using System.IO;
using MotionTables;

internal static class Allocations
{
    private static void Main(string[] args)
    {
        Bake bake = Bake.Load(File.ReadAllBytes(args[0]));
        LookUp(bake);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int markers = LookUp(bake);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Console.Write($"{markers} markers, {allocated} bytes");
    }

    private static int LookUp(Bake bake)
    {
        int markers = 0;
        for (double time = bake.Start; time < bake.Start + 400; time += 0.25)
        {
            bake.PositionAt(time, Outside.Loop);
            bake.VelocityAt(time, Outside.Loop);
            bake.AngleAt(time, Outside.PingPong, Face.Travel);
            foreach (Marker marker in bake.MarkersBetween(time, time + 0.25, Outside.Loop))
                markers += marker.Name.Length;
        }
        return markers;
    }
}

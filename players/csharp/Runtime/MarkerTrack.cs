using System;
using System.Collections.Generic;

namespace MotionTables
{
    /// <summary>
    /// A bake's markers as a running clock meets them. Each run through the bake, either way, is a leg, and the
    /// passages of all legs are numbered in order. A time alone decides which number comes next, so however the
    /// clock's run is cut into frames, each passage falls into exactly one.
    /// </summary>
    internal sealed class MarkerTrack
    {
        private const double ExactBelow = 1L << 53;
        private readonly double start, end;
        private readonly List<Marker> markers = new List<Marker>();
        private readonly HashSet<string> namesAtStart = new HashSet<string>();

        public MarkerTrack(Dictionary<string, object> description, double start, double end)
        {
            this.start = start;
            this.end = end;
            Markers = markers.AsReadOnly();
            if (!description.TryGetValue("markers", out object list)) return;
            if (!(list is List<object>)) throw Fault();
            // A time this near an end is at that end.
            double slack = Math.Max(Math.Abs(start), Math.Abs(end)) / (1L << 49), latest = double.MinValue;
            foreach (object item in (List<object>)list)
            {
                string name = MemberOf(item, "name") as string;
                double time = MemberOf(item, "time") as double? ?? double.NaN;
                if (name == null || !Table.IsFinite(time) || time < latest) throw Fault();
                latest = time;
                if (time <= start + slack) namesAtStart.Add(name);
                markers.Add(new Marker(name, time <= start + slack ? start : time >= end - slack ? end : time));
            }
        }

        public IReadOnlyList<Marker> Markers { get; }

        public Passages Between(double from, double to, Outside outside)
        {
            if (markers.Count == 0 || !(from < to || from > to)) return default(Passages);
            if (start == end) outside = Outside.Clamp;
            double first = CountBelow(from, from < to, outside), last = CountBelow(to, from < to, outside);
            bool isExact = Math.Abs(first) < ExactBelow && Math.Abs(last) < ExactBelow;
            return isExact ? new Passages(this, outside, (long)first, (long)last) : default(Passages);
        }

        /// <summary>False for a passage at a seam which the leg on its other side has too.</summary>
        public bool TryGetMarker(long passage, Outside outside, out Marker marker)
        {
            int count = markers.Count, index = (int)((passage % count + count) % count);
            bool isReturn = outside == Outside.PingPong && (passage - index) / count % 2 != 0;
            marker = markers[isReturn ? count - 1 - index : index];
            if (isReturn) return marker.Time != start && marker.Time != end;
            return !(outside == Outside.Loop && marker.Time == end && namesAtStart.Contains(marker.Name));
        }

        private static TableException Fault() => TableException.Damaged("its markers are not names and times in order");

        private static object MemberOf(object item, string name)
        {
            object value = null;
            (item as Dictionary<string, object>)?.TryGetValue(name, out value);
            return value;
        }

        /// <summary>
        /// The number of the first passage above a time. One right at that time is behind the clock, unless a play
        /// begins there.
        /// </summary>
        private double CountBelow(double time, bool isForward, Outside outside)
        {
            bool withEqual = isForward ? time != start : time == end;
            double leg = outside == Outside.Clamp ? 0 : Math.Floor((time - start) / (end - start));
            double inside = time - leg * (end - start);
            return outside == Outside.PingPong && leg % 2 != 0
                ? (leg + 1) * markers.Count - Rank(end - (inside - start), !withEqual)
                : leg * markers.Count + Rank(inside, withEqual);
        }

        /// <summary>How many markers lie before a time.</summary>
        private int Rank(double time, bool withEqual)
        {
            int low = 0;
            for (int high = markers.Count; low < high;)
            {
                int middle = low + (high - low) / 2;
                if (markers[middle].Time < time || (withEqual && markers[middle].Time == time)) low = middle + 1;
                else high = middle;
            }
            return low;
        }
    }
}

using System;
using System.Collections.Generic;

namespace MotionTables
{
    /// <summary>
    /// Plays a bake at any time. It keeps no clock and never changes, so any number of objects and threads may share
    /// one. Lookups allocate nothing.
    /// </summary>
    public sealed class Bake
    {
        private readonly double[] times, positions, inVelocities, outVelocities;
        private readonly RotationTrack rotations;
        private readonly MarkerTrack markers;

        private Bake(Table table)
        {
            int rows = table.SizeOf("time");
            if (rows == 0 || table.SizeOf("position") == 0)
                throw new TableException("This is not a bake: it lacks times or positions.");
            times = table.Column("time", rows, 1);
            for (int key = 1; key < rows; key++)
            {
                if (times[key] < times[key - 1]) throw TableException.Damaged("\"time\" does not rise");
            }
            Start = times[0];
            End = times[rows - 1];
            Dimension = table.SizeOf("position") / rows;
            positions = table.Column("position", rows, Dimension);
            if (table.SizeOf("inVelocity") + table.SizeOf("outVelocity") > 0)
            {
                inVelocities = table.Column("inVelocity", rows, Dimension);
                outVelocities = table.Column("outVelocity", rows, Dimension);
            }
            if (table.SizeOf("rotation") > 0) rotations = new RotationTrack(table, rows, Dimension);
            markers = new MarkerTrack(table.Description, Start, End);
        }

        public double Start { get; }
        public double End { get; }
        public int Dimension { get; }
        public bool HasRotation => rotations != null;

        /// <summary>In order of time.</summary>
        public IReadOnlyList<Marker> Markers => markers.Markers;

        /// <summary>Reads a binary table of any version and precision.</summary>
        /// <exception cref="TableException">The bytes are not a whole bake.</exception>
        public static Bake Load(byte[] bytes)
        {
            if (bytes == null) throw new ArgumentNullException(nameof(bytes));
            return new Bake(new Table(bytes));
        }

        /// <summary>Three coordinates, from <paramref name="firstAxis"/> on. Those that the bake lacks are 0.</summary>
        public Double3 PositionAt(double time, Outside outside = Outside.Clamp, int firstAxis = 0)
        {
            Moment at = Locate(time, outside);
            if (at.Share == 1) return Blend(at.Key + 1, firstAxis, 1, 0, 0, 0);
            double x = at.Share, rest = 1 - x, ofChord = inVelocities == null ? x : x * x * (3 - 2 * x);
            return Blend(at.Key, firstAxis, 1, ofChord, at.Seconds * x * rest * rest, -at.Seconds * x * x * rest);
        }

        /// <summary>
        /// The rate at which the position changes, per second: 0 past a clamped end, and reversed on a ping-pong's
        /// return.
        /// </summary>
        public Double3 VelocityAt(double time, Outside outside = Outside.Clamp, int firstAxis = 0)
        {
            Moment at = Locate(time, outside);
            if (at.Direction == 0 || at.Seconds == 0) return default(Double3);
            double x = at.Share, rest = 1 - x, sign = at.Direction;
            double ofChord = (inVelocities == null ? 1 : 6 * x * rest) / at.Seconds;
            return Blend(at.Key, firstAxis, 0, sign * ofChord, sign * rest * (1 - 3 * x), sign * x * (3 * x - 2));
        }

        /// <exception cref="InvalidOperationException">The bake has no rotations.</exception>
        public Rotation RotationAt(double time, Outside outside = Outside.Clamp, Face face = Face.Path)
        {
            if (rotations == null)
                throw new InvalidOperationException("This bake has no rotations. Ask for them with \"orientation\".");
            Moment at = Locate(time, outside);
            Rotation rotation = rotations.Slerp(at.Key, at.Share);
            return face == Face.Travel && at.Direction < 0 ? rotation.TurnedAbout(rotations.Up) : rotation;
        }

        /// <summary>Where the model faces in the xy plane: radians from +x towards +y, in (-pi, pi].</summary>
        /// <exception cref="InvalidOperationException">The bake has no rotations.</exception>
        public double AngleAt(double time, Outside outside = Outside.Clamp, Face face = Face.Path)
        {
            Double3 heading = RotationAt(time, outside, face).Apply(rotations.Forward);
            double angle = Math.Atan2(heading.Y, heading.X);
            return angle == -Math.PI ? Math.PI : angle;
        }

        /// <summary>
        /// The markers that a clock meets as it runs from one time to another, either way, in that order. One at
        /// <paramref name="to"/> counts and one at <paramref name="from"/> does not, so each frame may begin where the
        /// last ended. Only a marker at which a play begins (at the start going forwards, at the end going backwards)
        /// counts as the clock leaves it.
        /// </summary>
        public Passages MarkersBetween(double from, double to, Outside outside = Outside.Clamp) =>
            markers.Between(from, to, outside);

        /// <summary>The time between <see cref="Start"/> and <see cref="End"/> that this one stands for.</summary>
        public double Fold(double time, Outside outside) => Fold(time, outside, out int _);

        private double Fold(double time, Outside outside, out int direction)
        {
            direction = time >= Start && time <= End ? 1 : 0;
            if (direction == 1) return time;
            if (outside == Outside.Clamp || Start == End || !Table.IsFinite(time - Start))
                return time > End ? End : Start;
            double duration = End - Start, period = outside == Outside.PingPong ? 2 * duration : duration;
            double phase = (time - Start) % period;
            if (phase < 0) phase += period;
            direction = phase > duration ? -1 : 1;
            return Math.Min(Start + (phase > duration ? period - phase : phase), End);
        }

        private Moment Locate(double time, Outside outside)
        {
            var at = default(Moment);
            time = Fold(time, outside, out at.Direction);
            int key = 0;
            for (int size = times.Length - 1; size > 1; size -= size >> 1)
            {
                if (times[key + (size >> 1)] <= time) key += size >> 1;
            }
            at.Key = key;
            at.Seconds = times[key + 1] - times[key];
            at.Share = at.Seconds > 0 ? (time - times[key]) / at.Seconds : 0;
            return at;
        }

        /// <summary>
        /// A weighted sum of a key, the chord to the next, and the velocities with which a cubic leaves and arrives.
        /// </summary>
        private Double3 Blend(int key, int firstAxis, double ofKey, double ofChord, double ofOut, double ofIn)
        {
            if (firstAxis < 0) throw new ArgumentOutOfRangeException(nameof(firstAxis));
            double x = 0, y = 0, z = 0;
            int toNext = key + 1 < times.Length ? Dimension : 0;
            for (int axis = 0; axis < 3 && axis < Dimension - firstAxis; axis++)
            {
                int from = key * Dimension + firstAxis + axis, to = from + toNext;
                double moved = ofChord * (positions[to] - positions[from]);
                if (inVelocities != null) moved += ofOut * outVelocities[from] + ofIn * inVelocities[to];
                double sum = ofKey * positions[from] + moved;
                if (axis == 0) x = sum;
                else if (axis == 1) y = sum;
                else z = sum;
            }
            return new Double3(x, y, z);
        }

        /// <summary>A moment in the span that starts at a key.</summary>
        private struct Moment
        {
            public int Key;
            public double Seconds, Share;

            // Of the clock through the bake: 0 while clamped, -1 on the way back, otherwise 1.
            public int Direction;
        }
    }
}

// The small values that a bake's lookups take and give. They name no engine's types.

using System;

namespace MotionTables
{
    /// <summary>What a time past either end means.</summary>
    public enum Outside { Clamp, Loop, PingPong }

    /// <summary><c>Travel</c> turns the model round, about its own up, on a ping-pong's return.</summary>
    public enum Face { Path, Travel }

    /// <summary>A position, velocity or direction.</summary>
    public readonly struct Double3
    {
        public readonly double X, Y, Z;

        public Double3(double x, double y, double z)
        {
            X = x;
            Y = y;
            Z = z;
        }

        internal Double3 Cross(Double3 other) =>
            new Double3(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
    }

    /// <summary>A unit quaternion.</summary>
    public readonly struct Rotation
    {
        public readonly double X, Y, Z, W;

        public Rotation(double x, double y, double z, double w)
        {
            X = x;
            Y = y;
            Z = z;
            W = w;
        }

        /// <summary>Where this rotation takes a vector.</summary>
        public Double3 Apply(Double3 vector)
        {
            var axis = new Double3(X, Y, Z);
            Double3 once = axis.Cross(vector), twice = axis.Cross(once);
            return new Double3(
                vector.X + 2 * (W * once.X + twice.X),
                vector.Y + 2 * (W * once.Y + twice.Y),
                vector.Z + 2 * (W * once.Z + twice.Z));
        }

        /// <summary>With half a turn about one of the model's own axes.</summary>
        internal Rotation TurnedAbout(Double3 up)
        {
            Double3 cross = new Double3(X, Y, Z).Cross(up);
            double dot = X * up.X + Y * up.Y + Z * up.Z;
            return new Rotation(W * up.X + cross.X, W * up.Y + cross.Y, W * up.Z + cross.Z, -dot);
        }
    }

    /// <summary>A named moment of a bake.</summary>
    public readonly struct Marker
    {
        public readonly string Name;
        public readonly double Time;

        public Marker(string name, double time)
        {
            Name = name;
            Time = time;
        }
    }

    /// <summary>A file that cannot be played: cut off, damaged, foreign, newer, or not a bake.</summary>
    public sealed class TableException : FormatException
    {
        public TableException(string message) : base(message) { }

        internal static TableException Damaged(string reason) => new TableException($"The table is damaged: {reason}.");
    }
}

using System;

namespace MotionTables
{
    /// <summary>A bake's quaternions, and the axes of the model that they turn.</summary>
    internal sealed class RotationTrack
    {
        public readonly Double3 Forward, Up;
        private readonly double[] keys;

        // From each quaternion to the next, in radians.
        private readonly double[] arcs;

        public RotationTrack(Table table, int rows, int dimension)
        {
            keys = table.Column("rotation", rows, 4);
            arcs = new double[keys.Length / 4 - 1];
            for (int key = 0; key < arcs.Length; key++)
            {
                double apart = 0, together = 0;
                for (int i = 4 * key; i < 4 * key + 4; i++)
                {
                    apart += (keys[i + 4] - keys[i]) * (keys[i + 4] - keys[i]);
                    together += (keys[i + 4] + keys[i]) * (keys[i + 4] + keys[i]);
                }
                arcs[key] = 2 * Math.Atan2(Math.Sqrt(apart), Math.Sqrt(together));
            }
            // A bake that does not name the axes has the default ones, or a sprite's if it is flat and turns about z.
            bool isSprite = dimension < 3 && keys[0] * keys[0] + keys[1] * keys[1] < 1e-6;
            Forward = ReadAxis(table, "modelForward", isSprite ? "+x" : "+z");
            Up = ReadAxis(table, "modelUp", isSprite ? "+z" : "+y");
        }

        /// <summary>Has unit length, although rounded keys do not.</summary>
        public Rotation Slerp(int key, double share)
        {
            double arc = arcs[key];
            double ofFirst = arc < 1e-8 ? 1 - share : Math.Sin((1 - share) * arc);
            double ofSecond = arc < 1e-8 ? share : Math.Sin(share * arc);
            int at = 4 * key;
            double x = ofFirst * keys[at] + ofSecond * keys[at + 4];
            double y = ofFirst * keys[at + 1] + ofSecond * keys[at + 5];
            double z = ofFirst * keys[at + 2] + ofSecond * keys[at + 6];
            double w = ofFirst * keys[at + 3] + ofSecond * keys[at + 7];
            double size = Math.Sqrt(x * x + y * y + z * z + w * w);
            return new Rotation(x / size, y / size, z / size, w / size);
        }

        private static Double3 ReadAxis(Table table, string member, string usual)
        {
            switch (table.Description.TryGetValue(member, out object name) ? name as string : usual)
            {
                case "+x": return new Double3(1, 0, 0);
                case "-x": return new Double3(-1, 0, 0);
                case "+y": return new Double3(0, 1, 0);
                case "-y": return new Double3(0, -1, 0);
                case "+z": return new Double3(0, 0, 1);
                case "-z": return new Double3(0, 0, -1);
                default: throw TableException.Damaged("it names no axis of the model");
            }
        }
    }
}

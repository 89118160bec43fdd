using UnityEngine;
using UnityEngine.Events;

namespace MotionTables
{
    /// <summary>Moves its object along a bake, in world space.</summary>
    public sealed class MotionFollower : MonoBehaviour
    {
        [Tooltip("A binary bake. Its file name must end in .bytes.")]
        public TextAsset file;
        public Outside outside = Outside.Clamp;
        public Face face = Face.Path;
        public float speed = 1;
        public UnityEvent<string> markerReached = new UnityEvent<string>();

        public Bake Bake { get; private set; }

        /// <summary>The time on the bake's clock. Set it to seek.</summary>
        public double Clock { get; set; }

        /// <summary>Plays a bake from its start, or from its end if the speed is negative.</summary>
        public void Play(Bake bake)
        {
            Bake = bake;
            Clock = speed < 0 ? bake.End : bake.Start;
        }

        private void Awake()
        {
            if (file != null) Play(Bake.Load(file.bytes));
        }

        private void Update()
        {
            if (Bake == null) return;
            double before = Clock;
            Clock += (double)Time.deltaTime * speed;
            Passages passed = Bake.MarkersBetween(before, Clock, outside);
            if (outside == Outside.Clamp) Clock = Bake.Fold(Clock, outside);

            Double3 p = Bake.PositionAt(Clock, outside);
            transform.position = new Vector3((float)p.X, (float)p.Y, (float)p.Z);
            if (Bake.HasRotation)
            {
                Rotation q = Bake.RotationAt(Clock, outside, face);
                transform.rotation = new Quaternion((float)q.X, (float)q.Y, (float)q.Z, (float)q.W);
            }
            foreach (Marker marker in passed) markerReached.Invoke(marker.Name);
        }
    }
}

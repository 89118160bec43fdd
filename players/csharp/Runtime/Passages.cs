namespace MotionTables
{
    /// <summary>The markers met between two times. A <c>foreach</c> over them allocates nothing.</summary>
    public struct Passages
    {
        private readonly MarkerTrack track;
        private readonly Outside outside;
        private readonly long stop;
        private long at;
        private Marker current;

        internal Passages(MarkerTrack track, Outside outside, long first, long stop)
        {
            this.track = track;
            this.outside = outside;
            this.stop = stop;
            at = first;
            current = default(Marker);
        }

        public Marker Current => current;

        public Passages GetEnumerator() => this;

        public bool MoveNext()
        {
            while (at != stop)
            {
                if (track.TryGetMarker(at < stop ? at++ : --at, outside, out current)) return true;
            }
            return false;
        }
    }
}

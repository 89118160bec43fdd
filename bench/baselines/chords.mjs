/** Evenly spaced points as engines find them: sum some chords, and interpolate the parameter between their ends. */
export function pointsByChords({ pieces }, chords, count) {
  const { dimension } = pieces[0];
  const place = (share, out, offset) => {
    const index = Math.min(Math.floor(share * pieces.length), pieces.length - 1);
    pieces[index].position(share * pieces.length - index, out, offset);
  };

  const sums = new Float64Array(chords + 1);
  const ends = new Float64Array(2 * dimension);
  place(0, ends, 0);
  for (let i = 1; i <= chords; i++) {
    place(i / chords, ends, (i % 2) * dimension);
    let square = 0;
    for (let axis = 0; axis < dimension; axis++) square += (ends[axis] - ends[dimension + axis]) ** 2;
    sums[i] = sums[i - 1] + Math.sqrt(square);
  }

  const points = new Float64Array(count * dimension);
  for (let row = 0, chord = 0; row < count; row++) {
    const distance = (sums[chords] * row) / (count - 1);
    while (chord < chords - 1 && sums[chord + 1] < distance) chord++;
    place((chord + (distance - sums[chord]) / (sums[chord + 1] - sums[chord])) / chords, points, row * dimension);
  }
  return { points, bytes: sums.byteLength };
}

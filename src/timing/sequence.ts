import { distanceOfPlace, pointerToKey, snapTo } from '../arc-length/named-place.js';
import { brief, Problem } from '../base/problem.js';
import { Motion } from './motion.js';
import { checkSize, invalidTiming, type Planner } from './planning.js';
import { cover } from './shapes/cover.js';

/** Speeds at a splice count as equal within this share of the legs' mean speeds. */
const SAME_SPEED = 1e-6;

export const sequence: Planner<'sequence'> = ({ legs }, planning) => {
  const { path, warnings } = planning;
  checkSize(legs, 'legs', planning);
  const motion = new Motion();
  let previousMeanSpeed = 0;

  legs.forEach(({ to, timing }, i) => {
    const pointer = `${planning.pointer}/legs/${i}`;
    const leg = { ...planning, pointer: `${pointer}/timing` };
    const { endDistance: from, duration: start, phaseCount: firstStage } = motion;
    const end = snapTo(from, distanceOfPlace(to, path, `${pointer}/to`), path);
    if (end < from) {
      const detail = `This leg goes back, from distance ${brief(from)} to ${brief(end)}. Use waypoints with "retrograde": "allow" for that.`;
      throw new Problem('invalid_timing', detail, pointerToKey(to, `${pointer}/to`));
    }
    if (timing.startTime)
      throw invalidTiming(
        leg,
        'startTime',
        'A leg starts when the one before it ends. To wait, add a leg to the same place.',
      );
    cover(motion, timing, end, leg);
    if (motion.duration === start && path.length > 0)
      throw invalidTiming(leg, '', 'This leg takes no time. A pause needs a "duration".');

    const meanSpeed = (end - from) / (motion.duration - start);
    if (i > 0) {
      const [before, after] = [motion.speedIn(firstStage - 1, start), motion.speedIn(firstStage, start)];
      if (
        Math.abs(after - before) >
        Math.max(SAME_SPEED, 2 * path.tolerance) * Math.max(meanSpeed, previousMeanSpeed)
      ) {
        const detail = `The speed jumps from ${brief(before)} to ${brief(after)} at time ${brief(start)}, where leg ${i} starts.`;
        warnings.push({ code: 'speed_jump', detail, pointer });
      }
    }
    previousMeanSpeed = meanSpeed;
  });
  return motion;
};

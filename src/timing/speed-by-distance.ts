import { distanceOfPlace, pointerToKey, snapTo } from '../arc-length/named-place.js';
import { brief, Problem } from '../base/problem.js';
import { Motion } from './motion.js';
import { Ramp } from './phase.js';
import { checkSize, invalidTiming, notNegative, type Planner } from './planning.js';

export const speedByDistance: Planner<'speedByDistance'> = ({ keys }, planning) => {
  const { path } = planning;
  checkSize(keys, 'keys', planning);
  const motion = new Motion();
  let speed = keys[0].speed;

  function rampTo(distance: number, endSpeed: number, key: number): void {
    const from = motion.endDistance;
    if (distance > from) {
      if (speed === 0 && endSpeed === 0) {
        const detail = `The speed is 0 all the way from distance ${brief(from)} to ${brief(distance)}, so the motion would never arrive.`;
        throw invalidTiming(planning, `keys/${key}/speed`, detail);
      }
      motion.add(Ramp.over(distance - from, speed, endSpeed), distance);
    }
    speed = endSpeed;
  }

  keys.forEach((key, i) => {
    const pointer = `${planning.pointer}/keys/${i}`;
    const distance = snapTo(path.length, snapTo(motion.endDistance, distanceOfPlace(key, path, pointer), path), path);
    if (distance < motion.endDistance) {
      const detail = `Keys must go forwards, but distance ${brief(distance)} follows ${brief(motion.endDistance)}.`;
      throw new Problem('invalid_timing', detail, pointerToKey(key, pointer));
    }
    rampTo(distance, notNegative(key.speed, `keys/${i}/speed`, planning), i);
  });
  rampTo(path.length, speed, keys.length - 1);
  return path.length > 0 ? motion : Motion.still();
};

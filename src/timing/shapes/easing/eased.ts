import type { Phase } from '../../phase.js';

/** One phase of an easing whose whole distance is 1, with the time at which it ends and the share covered by then. */
export interface Eased {
  phase: Phase;
  end: number;
  share: number;
}

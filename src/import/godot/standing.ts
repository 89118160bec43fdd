// Where a node stands in the world, by the chain of its parents.

import { type Affine, compose, IDENTITY } from '../affine.js';
import type { Doubt } from '../extraction.js';
import { quoteName } from '../names.js';
import type { SceneNode } from './node.js';

export interface Standing {
  world: Affine;
  /** Why that may be wrong. */
  doubt?: Doubt;
}

/** As a node's 2D and its 3D children see it. */
export type Standings = Record<2 | 3, Standing>;

export const ORIGIN: Standing = { world: IDENTITY };

function doubtOf(node: SceneNode, name: string, space: 2 | 3): Doubt | undefined {
  const quoted = quoteName(name);
  if (node.missing !== undefined && !(space === 3 && node.get('transform'))) {
    const detail = `The node ${quoted} is partly in ${quoteName(node.missing)}, and any transform that it has there is not applied.`;
    return { code: 'missing_file', detail };
  }
  if (node.isLaidOut)
    return { code: 'not_understood', detail: `The control ${quoted} is laid out only when the game runs.` };
  if (/^Parallax(2D|Layer)$/.test(node.type ?? ''))
    return { code: 'not_understood', detail: `The node ${quoted} scrolls with parallax, which is not applied.` };
  const unsure = node.get('transform') ? ['rotation', 'rotation_degrees', 'quaternion', 'scale', 'skew'] : [];
  if (node.get('rotation', 'rotation_degrees')) unsure.push('rotation_order');
  if (!node.get(...unsure, 'global_transform', 'global_position', 'global_rotation', 'basis')) return undefined;
  return {
    code: 'not_understood',
    detail: `The node ${quoted} is placed by properties that Godot does not save so. Save the scene in Godot.`,
  };
}

export function standingOf(node: SceneNode, name: string, parent: Standing, space: 2 | 3): Standing {
  if ((node.space ?? space) !== space) {
    const isMovedLayer = node.type === 'CanvasLayer' && node.get('transform', 'offset');
    const detail = `It is in the coordinates of the canvas layer ${quoteName(name)}, whose own transform is not applied.`;
    return isMovedLayer ? { ...ORIGIN, doubt: { code: 'assumed', detail } } : ORIGIN;
  }
  const { world, doubt } = node.get('top_level')?.isTrue ? ORIGIN : parent;
  return { world: compose(world, node.transformIn(space)), doubt: doubtOf(node, name, space) ?? doubt };
}

import type { Budget } from '../base/budget.js';
import { enforce } from '../base/limits.js';
import { counted, type Warning } from '../base/problem.js';
import { quote } from '../base/suggest.js';
import type { Curve } from '../schema/curves.js';
import type { ExtractRequest } from '../schema/jobs/extract.js';
import type { Orientation } from '../schema/orientation.js';
import type { Companions } from './companions.js';
import type { Source } from './source.js';

/** Why a path may not be as its author sees it. `detail` is whole sentences. */
export interface Doubt {
  code: 'empty_path' | 'missing_file' | 'not_understood' | 'assumed' | 'invalid_path';
  detail: string;
}

export interface FoundPath {
  name: string;
  curve: Curve;
  orientation?: Orientation;
}

/** A warning, and the path that it is about, unless that is the whole file. */
export interface Remark extends Warning {
  about?: string;
}

/** One kind of file. */
export interface FileFormat {
  /** For a file whose content does not tell. */
  endings: string[];
  /** Whether a file is of this kind, by a quick look at its content. */
  recognises(source: Source): boolean;
  read(source: Source, extraction: Extraction): void;
}

const WORK_PER_PATH = 500;
const WORK_PER_POINT = 10;
const WARNINGS_PER_CODE = 100;
const LONGEST_NAME = 500;

const samePoint = (a: number[], b: number[]): boolean => a.every((value, axis) => value === b[axis]);

/** A path's name in a message. */
export const quoteName = (name: string): string => quote(name, LONGEST_NAME + 10);

/** What a format's reader works with, and where it leaves what it finds. */
export class Extraction {
  readonly paths: FoundPath[] = [];
  private readonly kept: Remark[] = [];
  private readonly warningCounts = new Map<string, number>();
  /** How often each name has been asked for. */
  private readonly names = new Map<string, number>();

  constructor(
    readonly source: Source,
    readonly companions: Companions,
    readonly budget: Budget,
    private readonly as: ExtractRequest['as'] = 'polyline',
  ) {}

  get remarks(): Remark[] {
    const rest = [...this.warningCounts].filter(([, count]) => count > WARNINGS_PER_CODE);
    const summary = (count: number): string => `${counted(count - WARNINGS_PER_CODE, 'more warning')} of this kind.`;
    return [...this.kept, ...rest.map(([code, count]) => ({ code, detail: summary(count) }))];
  }

  /** Call before building a path of so many points. */
  count(points: number, name: string): void {
    const { controlPoints } = this.budget.limits;
    if (points > controlPoints) enforce(points, controlPoints, `points in ${quoteName(name)}`, this.source.pointer);
    this.budget.spend(WORK_PER_PATH + WORK_PER_POINT * points);
  }

  add(given: string, curve: Curve, orientation?: Orientation, doubts: Doubt[] = []): void {
    const name = this.unique(given);
    this.paths.push(orientation ? { name, curve, orientation } : { name, curve });
    for (const { code, detail } of doubts) this.warn(code, `${quoteName(name)}: ${detail}`, name);
  }

  /** Adds bare points as the curve that the request asks for. Points that end where they start are a loop. */
  addPoints(name: string, points: number[][], closed: boolean, orientation?: Orientation, doubts?: Doubt[]): void {
    if (points.length === 0) {
      this.skip(name, { code: 'empty_path', detail: 'It has no points.' });
      return;
    }
    this.count(points.length, name);
    const returns = points.length > 3 && samePoint(points[0], points[points.length - 1]);
    const curve = { type: this.as, points: returns ? points.slice(0, -1) : points };
    this.add(name, (closed || returns ? { ...curve, closed: true } : curve) as Curve, orientation, doubts);
  }

  /** Says why something is not among the paths. */
  skip(name: string, { code, detail }: Doubt): void {
    this.warn(code, `${quoteName(name)} is left out. ${detail}`, name);
  }

  warn(code: string, detail: string, about?: string): void {
    const count = (this.warningCounts.get(code) ?? 0) + 1;
    this.warningCounts.set(code, count);
    if (count <= WARNINGS_PER_CODE) this.kept.push({ code, detail, about });
  }

  /** The second "Road" is "Road#2". A very long name keeps its end. */
  private unique(given: string): string {
    const base = given.length > LONGEST_NAME ? `…${given.slice(1 - LONGEST_NAME)}` : given;
    let [name, uses] = [base, this.names.get(base) ?? 0];
    while (this.names.has(name)) name = `${base}#${++uses}`;
    this.names.set(name, 1).set(base, Math.max(uses, 1));
    return name;
  }
}

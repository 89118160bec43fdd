// Objects as they are in the loaded scene: those of a prefab once for each instance, with its overrides on top.

import { quote } from '../../base/suggest.js';
import type { Extraction } from '../extraction.js';
import { once } from '../memo.js';
import { checkDepth } from '../nesting.js';
import { decimal } from '../numbers.js';
import type { Source } from '../source.js';
import { Asset, CLASS, idIn, nameIn, type UnityDocument } from './asset.js';
import { guidOf, Modification } from './instance.js';

/** The id in a prefab of an object of an instance nested in it, from its id in that instance's own file, and back. */
const nestedId = (instanceId: string, id: string): string =>
  String(BigInt.asUintN(63, BigInt(instanceId) ^ BigInt(id)));

/** What is worked out once for each file, however many instances it has. */
export class Library {
  readonly assetOf = once((source: Source) => new Asset(source, this.extraction.budget));
  readonly instancesIn = once((asset: Asset) => asset.ofKind(CLASS.instance));
  readonly modificationOf = once((instance: UnityDocument) => new Modification(instance));

  constructor(readonly extraction: Extraction) {}

  private readonly opened = once((source: Source) => this.assetOf(this.extraction.open(source)));

  readonly prefabOf = once((instance: UnityDocument): Asset | undefined => {
    const source = this.extraction.companions.byGuid(guidOf(instance), instance.asset.source);
    return source && this.opened(source);
  });

  /** By the id of their game object. */
  readonly transformsIn = once(
    (asset: Asset) =>
      new Map(
        asset
          .ofKind(CLASS.transform, CLASS.rectTransform)
          .map((transform) => [idIn(transform.raw('m_GameObject')), transform.id]),
      ),
  );

  /** The ids of stripped objects, by the instance and the id of what they stand for. */
  readonly standInsIn = once(
    (asset: Asset) =>
      new Map(
        [...asset.documents.values()]
          .filter(({ isStripped }) => isStripped)
          .map((document) => [sourceOf(document).join(), document.id]),
      ),
  );
}

const sourceOf = (stripped: UnityDocument): (string | undefined)[] =>
  ['m_PrefabInstance', 'm_CorrespondingSourceObject'].map((field) => idIn(stripped.raw(field)));

/** The first file, or one instance of a prefab. `asset` is missing if that prefab is not at hand. */
export class Scope {
  readonly depth: number;
  readonly objectWith = once((id: string) => new UnityObject(this, id));
  readonly enter = once(
    (instance: UnityDocument): Scope =>
      new Scope(this.library, this.library.prefabOf(instance), { scope: this, instance }),
  );

  constructor(
    readonly library: Library,
    readonly asset: Asset | undefined,
    readonly outer?: { scope: Scope; instance: UnityDocument },
  ) {
    this.depth = outer ? outer.scope.depth + 1 : 0;
    checkDepth(this.depth, library.extraction.source);
    library.extraction.budget.spend(200);
  }

  get modification(): Modification | undefined {
    return this.outer && this.library.modificationOf(this.outer.instance);
  }

  /** The object that an id of this file names, through any stand-ins. */
  find(id: string | undefined): UnityObject | undefined {
    if (id === undefined) return undefined;
    const document = this.asset?.documents.get(id);
    if (!document?.isStripped) return document || !this.asset ? this.objectWith(id) : this.findNested(id);
    const [instanceId = '', sourceId] = sourceOf(document);
    const instance = this.asset?.documents.get(instanceId);
    return instance && this.enter(instance).find(sourceId);
  }

  /** A prefab has stand-ins only for the objects that it refers to itself. */
  private findNested(id: string): UnityObject | undefined {
    const instances = this.asset ? this.library.instancesIn(this.asset) : [];
    for (const instance of instances) {
      this.library.extraction.budget.spend(10);
      const inner = this.enter(instance);
      const innerId = nestedId(instance.id, id);
      const candidates = [innerId, String(BigInt(innerId) - 2n ** 63n)];
      const known = candidates.find((one) => inner.asset?.documents.has(one) || inner.modification?.overrides.has(one));
      const found = known || inner.asset ? inner.find(known ?? innerId) : undefined;
      if (found && (known || found.document)) return found;
    }
    return undefined;
  }
}

export class UnityObject {
  readonly document?: UnityDocument;
  readonly isRemoved: boolean = false;
  /** The one that wins first. */
  private readonly overrides: Map<string, string>[] = [];

  constructor(
    readonly scope: Scope,
    readonly id: string,
  ) {
    this.document = scope.asset?.documents.get(id);
    for (let [inner, innerId] = [scope, id]; inner.outer; inner = inner.outer.scope) {
      const { instance } = inner.outer;
      const { overrides, removed } = scope.library.modificationOf(instance);
      scope.library.extraction.budget.spend(50);
      const changes = overrides.get(innerId);
      if (changes) this.overrides.unshift(changes);
      this.isRemoved ||= removed.has(innerId);
      innerId =
        scope.library.standInsIn(instance.asset).get([instance.id, innerId].join()) ?? nestedId(instance.id, innerId);
    }
  }

  /** Of a game object. */
  get name(): string | undefined {
    const scalar = this.override('m_Name') ?? this.document?.raw('m_Name')?.replace('m_Name:', '');
    return scalar === undefined ? undefined : nameIn(scalar);
  }

  override(path: string): string | undefined {
    return this.overrides.find((changes) => changes.has(path))?.get(path);
  }

  /** The object that a field refers to. */
  linked(field: string): UnityObject | undefined {
    return this.scope.find(idIn(this.document?.raw(field)));
  }

  number(path: string): number | undefined {
    this.scope.library.extraction.budget.spend(3 + this.overrides.length);
    const override = this.override(path);
    const text = override ?? this.document?.value(path);
    const number = text === undefined ? undefined : decimal(text);
    if (text === undefined || number !== undefined) return number;
    const detail = `${path} is ${quote(text)}, which is not a finite number.`;
    throw (override === undefined ? this.document : this.scope.outer?.instance)?.invalid(detail, path.split('.', 1)[0]);
  }
}

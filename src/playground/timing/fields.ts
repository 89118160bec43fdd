import { html, setAttributes } from '../dom.js';
import { type Draft, draftOf, listOf, read, splitPointer } from '../request/pointer.js';
import type { Changes } from '../request/store.js';
import type { Catalogue, Schema } from '../service/catalogue.js';
import { type Control, describe, helpFor, inputFor, select } from './inputs.js';
import { PLACE_KEYS, type PlaceKey } from './places.js';
import { starter, type Trip, withNewRow } from './starters.js';

/** What the fields read from and write to. */
export interface Binding {
  catalogue: Catalogue;
  request(): Draft;
  trip(): Trip;
  convertPlace(value: unknown, from: PlaceKey, to: PlaceKey): unknown;
  /** An edit that leaves the same fields in the form. */
  change(changes: Changes): void;
  /** An edit after which the form is built again, with the focus on the control of that name. */
  reshape(changes: Changes, focus: string): void;
}

/** A constant timing takes one of these two, so typing in either clears the other. */
const RIVALS: Record<string, string | undefined> = { duration: 'speed', speed: 'duration' };

function field(pointer: string, caption: string | Control, control: Control, schema: Schema = {}): HTMLElement {
  setAttributes(control, { name: pointer });
  const help = schema.type || schema.anyOf ? helpFor(schema) : undefined;
  return html(
    typeof caption === 'string' ? 'label' : 'div',
    { class: help ? 'field wide' : 'field', 'data-pointer': pointer, title: describe(schema) || undefined },
    typeof caption === 'string' ? html('span', {}, caption) : caption,
    control,
    ...(help ? [html('small', {}, help)] : []),
  );
}

function button(text: string, name: string, label: string, onClick: () => void): HTMLElement {
  const element = html('button', { type: 'button', name, 'aria-label': label }, text);
  element.addEventListener('click', onClick);
  return element;
}

/** Builds a form from the service's own schemas, so that it offers whatever the service takes. */
export class Fields {
  constructor(private readonly binding: Binding) {}

  of(given: Schema, pointer: string): HTMLElement[] {
    const schema = given.$ref ? this.binding.catalogue.schema(given.$ref) : given;
    const [, name] = splitPointer(pointer);
    if (schema.discriminator) return this.ofVariant(schema.discriminator.mapping, pointer);
    if (schema.properties) return this.ofObject(schema.properties, pointer, name);
    if (schema.items?.$ref) return [this.ofList(schema.items, schema.minItems ?? 0, pointer, name)];
    return [field(pointer, name, this.inputAt(schema, pointer), schema)];
  }

  private valueAt(pointer: string): unknown {
    return read(this.binding.request(), pointer);
  }

  private inputAt(schema: Schema, pointer: string): Control {
    const [parent, key] = splitPointer(pointer);
    const rival = this.valueAt(`${parent}/type`) === 'constant' && RIVALS[key];
    return inputFor(schema, this.valueAt(pointer), (value) => {
      const cleared = rival && value !== undefined ? { [`${parent}/${rival}`]: undefined } : {};
      this.binding.change({ [pointer]: value, ...cleared });
    });
  }

  private ofVariant(mapping: Record<string, string>, pointer: string): HTMLElement[] {
    const { binding } = this;
    const [typePointer, isLeg] = [`${pointer}/type`, pointer !== '/timing'];
    const type = String(this.valueAt(typePointer) ?? '');
    const choice = select(Object.keys(mapping), type, (chosen) => {
      const trip = binding.trip();
      const duration = (isLeg && Number(this.valueAt(`${pointer}/duration`))) || trip.duration;
      binding.reshape({ [pointer]: starter(chosen, { ...trip, duration }) }, typePointer);
    });
    if (!Object.hasOwn(mapping, type)) return [field(typePointer, 'type', choice)];
    const schema = binding.catalogue.schema(mapping[type]);
    const { type: _, startTime, ...own } = schema.properties ?? {};
    // A leg starts when the one before it ends.
    const properties = isLeg ? own : { ...own, startTime };
    const about = isLeg ? {} : { type: 'string', description: schema.description };
    return [field(typePointer, 'type', choice, about), ...this.ofObject(properties, pointer, '')];
  }

  private ofObject(properties: Record<string, Schema>, pointer: string, name: string): HTMLElement[] {
    return Object.entries(properties).flatMap(([key, schema]) => {
      if (key === PLACE_KEYS[0]) return [this.ofPlace(schema, pointer, /^[a-z]/.test(name) ? `${name} ` : '')];
      return PLACE_KEYS.includes(key as PlaceKey) ? [] : this.of(schema, `${pointer}/${key}`);
    });
  }

  /** A place has one of three keys, so its caption is a choice. */
  private ofPlace(schema: Schema, pointer: string, prefix: string): HTMLElement {
    const key = PLACE_KEYS.find((name) => name in draftOf(this.valueAt(pointer))) ?? PLACE_KEYS[0];
    const [at, name] = [`${pointer}/${key}`, `${pointer} place`];
    const options = PLACE_KEYS.map((option) => prefix + option);
    const kind = select(options, prefix + key, (chosen) => {
      const newKey = PLACE_KEYS[options.indexOf(chosen)];
      const value = this.binding.convertPlace(this.valueAt(at) ?? 0, key, newKey);
      this.binding.reshape({ [at]: undefined, [`${pointer}/${newKey}`]: value }, name);
    });
    setAttributes(kind, { name, 'aria-label': `${prefix}kind of place` });
    return field(at, kind, setAttributes(this.inputAt(schema, at), { 'aria-label': prefix + key }));
  }

  private ofList(item: Schema, fewest: number, pointer: string, name: string): HTMLElement {
    const { binding } = this;
    const [noun, addName] = [name.slice(0, -1), `${pointer} add`];
    const rows = listOf(this.valueAt(pointer)).map((_, i, all) => {
      const at = `${pointer}/${i}`;
      const remove = button('×', `${at} remove`, `Remove ${noun} ${i}`, () =>
        binding.reshape({ [at]: undefined }, addName),
      );
      return html(
        'div',
        { class: 'row', role: 'group', 'aria-label': `${noun} ${i}`, 'data-pointer': at },
        html('div', { class: 'fields' }, ...this.of(item, at)),
        setAttributes(remove, { disabled: all.length <= fewest }),
      );
    });
    const add = button(`Add ${noun}`, addName, `Add ${noun}`, () =>
      binding.reshape({ [pointer]: withNewRow(name, listOf(this.valueAt(pointer)), binding.trip()) }, addName),
    );
    return html('fieldset', { class: 'list wide', 'data-pointer': pointer }, html('legend', {}, name), ...rows, add);
  }
}

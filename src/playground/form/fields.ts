import { html, setAttributes } from '../dom.js';
import { type Draft, draftOf, listOf, read, splitPointer } from '../request/pointer.js';
import type { Changes } from '../request/store.js';
import type { Schema } from '../service/catalogue.js';
import { keyOf, PLACE_KEYS, type PlaceKey } from '../service/places.js';
import { type Control, describe, inputFor, select } from './inputs.js';
import { FIRST_BEZIER, starter, withNewRow } from './starters.js';
import type { Trip } from './trip.js';

/** What the fields read from and write to. */
export interface Binding {
  request(): Draft;
  trip: Trip;
  /** An edit that leaves the same fields in the form. */
  change(changes: Changes): void;
  /** An edit after which the form is built again, with the focus on the control of that name. */
  reshape(changes: Changes, focus: string): void;
}

/** By type of timing, the fields that exclude others. Giving one clears those. */
const RIVALS: Record<string, Record<string, string[] | undefined> | undefined> = {
  constant: { duration: ['speed'], speed: ['duration'] },
  limits: { periodic: ['startSpeed', 'endSpeed'], startSpeed: ['periodic'], endSpeed: ['periodic'] },
};

/** When and where a timing runs. They outlast a change of its type, and a leg takes them from its sequence. */
const SETTING = ['from', 'to', 'startTime'];

/** What an end of a stretch means while it is left out. */
const ENDS: Record<string, { fraction: number; name: string } | undefined> = {
  from: { fraction: 0, name: 'start' },
  to: { fraction: 1, name: 'end' },
};

const BY_NUMBERS = 'cubic-bezier(…)';

const isPlaceKey = (key: string): boolean => PLACE_KEYS.includes(key as PlaceKey);

/** `help` stands under the field, and makes it wide. */
function field(pointer: string, caption: string | Control, control: Control, title = '', help = ''): HTMLElement {
  setAttributes(control, { name: pointer });
  return html(
    typeof caption === 'string' ? 'label' : 'div',
    { class: help ? 'field wide' : 'field', 'data-pointer': pointer, title: title || undefined },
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

  of(schema: Schema, pointer: string, isRequired = true): HTMLElement[] {
    const [, name] = splitPointer(pointer);
    const { variants, properties, choices, items } = schema;
    if (variants) return this.ofVariant(variants, pointer);
    if (properties && Object.keys(properties).every(isPlaceKey)) return [this.ofPlace(pointer, name, isRequired)];
    if (properties) return this.ofObject(schema, pointer);
    if (choices) return this.ofNameOrNumbers(choices, pointer, name);
    if (items?.properties) return [this.ofList(items, schema.minItems ?? 0, pointer, name)];
    // What a list or a formula holds, its name does not say.
    const needsHelp = items !== undefined || (schema.type === 'string' && !schema.enum && name !== 'name');
    return [field(pointer, name, this.inputAt(schema, pointer), describe(schema), needsHelp ? describe(schema) : '')];
  }

  private valueAt(pointer: string): unknown {
    return read(this.binding.request(), pointer);
  }

  private inputAt(schema: Schema, pointer: string): Control {
    const [parent, key] = splitPointer(pointer);
    const rivals = RIVALS[String(this.valueAt(`${parent}/type`))]?.[key] ?? [];
    return inputFor(schema, this.valueAt(pointer), (value) => {
      const cleared = value === undefined ? [] : rivals.map((rival) => [`${parent}/${rival}`, undefined]);
      this.binding.change({ [pointer]: value, ...Object.fromEntries(cleared) });
    });
  }

  private ofVariant(variants: Record<string, Schema>, pointer: string): HTMLElement[] {
    const { binding } = this;
    const [typePointer, isLeg] = [`${pointer}/type`, pointer !== '/timing'];
    const type = String(this.valueAt(typePointer) ?? '');
    const choice = select(Object.keys(variants), type, (chosen) => {
      const [trip, before] = [binding.trip, draftOf(this.valueAt(pointer))];
      const timing = starter(chosen, trip.length, (isLeg && Number(before.duration)) || trip.duration);
      for (const key of SETTING) if (key in before && variants[chosen].properties?.[key]) timing[key] = before[key];
      binding.reshape({ [pointer]: timing }, typePointer);
    });
    if (!Object.hasOwn(variants, type)) return [field(typePointer, 'type', choice)];
    const schema = variants[type];
    return [
      field(typePointer, 'type', choice, '', isLeg ? '' : describe(schema)),
      ...this.ofObject(schema, pointer, ['type', ...(isLeg ? SETTING : [])]),
    ];
  }

  private ofObject({ properties = {}, required = [] }: Schema, pointer: string, skipped: string[] = []): HTMLElement[] {
    return Object.entries(properties).flatMap(([key, schema]) => {
      if (key === PLACE_KEYS[0]) return [this.ofPlace(pointer, '', true)];
      return isPlaceKey(key) || skipped.includes(key)
        ? []
        : this.of(schema, `${pointer}/${key}`, required.includes(key));
    });
  }

  /** A place has one of three keys, so its caption is a choice. One with no `name` shares its object with other fields. */
  private ofPlace(pointer: string, name: string, isRequired: boolean): HTMLElement {
    const { binding } = this;
    const key = keyOf(this.valueAt(pointer)) ?? PLACE_KEYS[0];
    const [at, kindName, end] = [`${pointer}/${key}`, `${pointer} place`, isRequired ? undefined : ENDS[name]];
    const captionOf = (option: string): string => `${name} ${option}`.trim();
    const changesOf = (newKey: PlaceKey, value: unknown): Changes =>
      name
        ? { [pointer]: value === undefined && end ? undefined : { [newKey]: value } }
        : { [at]: undefined, [`${pointer}/${newKey}`]: value };

    const options = PLACE_KEYS.map(captionOf);
    const kind = select(options, captionOf(key), (chosen) => {
      const newKey = PLACE_KEYS[options.indexOf(chosen)];
      const place = this.valueAt(at) === undefined ? { fraction: end?.fraction ?? 0 } : this.valueAt(pointer);
      binding.reshape(changesOf(newKey, binding.trip.respell(place, newKey)), kindName);
    });
    const input = inputFor({ type: 'number' }, this.valueAt(at), (value) => binding.change(changesOf(key, value)));
    setAttributes(kind, { name: kindName, 'aria-label': captionOf('kind of place') });
    setAttributes(input, { placeholder: end?.name, 'aria-label': captionOf(key) });
    return setAttributes(field(at, kind, input), { 'data-pointer': name ? pointer : at });
  }

  /** An easing: a menu of its names, and a box for its numbers while it has those. */
  private ofNameOrNumbers(choices: Schema[], pointer: string, name: string): HTMLElement[] {
    const [names, numbers] = [choices.flatMap((choice) => choice.enum ?? []), choices.find(({ items }) => items) ?? {}];
    const [value, menuName] = [this.valueAt(pointer), `${pointer} name`];
    const menu = select([...names, BY_NUMBERS], Array.isArray(value) ? BY_NUMBERS : value, (chosen) =>
      this.binding.reshape({ [pointer]: chosen === BY_NUMBERS ? FIRST_BEZIER : chosen }, menuName),
    );
    const menuField = field(pointer, name, menu);
    setAttributes(menu, { name: menuName });
    return [menuField, ...(Array.isArray(value) ? this.of(numbers, pointer) : [])];
  }

  private ofList(item: Schema, fewest: number, pointer: string, name: string): HTMLElement {
    const { binding } = this;
    const [noun, addName] = [name.slice(0, -1), `${pointer} add`];
    const rows = listOf(this.valueAt(pointer)).map((_, i, all) => {
      const at = `${pointer}/${i}`;
      const remove = button('×', `${at} remove`, `Remove ${noun} ${i}`, () =>
        binding.reshape({ [all.length > 1 ? at : pointer]: undefined }, addName),
      );
      return html(
        'div',
        { class: 'row', role: 'group', 'aria-label': `${noun} ${i}`, 'data-pointer': at },
        html('div', { class: 'fields' }, ...this.of(item, at)),
        setAttributes(remove, { disabled: all.length <= fewest }),
      );
    });
    const add = button(`Add ${noun}`, addName, `Add ${noun}`, () =>
      binding.reshape({ [pointer]: withNewRow(name, listOf(this.valueAt(pointer)), binding.trip) }, addName),
    );
    const attributes = {
      class: rows.length > 0 ? 'list wide' : 'list',
      'data-pointer': pointer,
      title: describe(item),
    };
    return html('fieldset', attributes, html('legend', { hidden: rows.length === 0 }, name), ...rows, add);
  }
}

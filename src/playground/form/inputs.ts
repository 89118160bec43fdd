// The controls for single values.

import { html } from '../dom.js';
import { numberOrText } from '../numbers.js';
import type { Schema } from '../service/catalogue.js';

export type Control = HTMLInputElement | HTMLSelectElement;

/** The schemas give a default at the end of a description. */
const DEFAULT = / Default: `"?(.*?)"?`\.$/;

const defaultOf = ({ description = '' }: Schema): string | undefined => DEFAULT.exec(description)?.[1];

export const describe = ({ description = '' }: Schema): string => description.replaceAll('`', '');

/** A value that is not on offer is shown all the same, so that the form never hides what the request says. */
export function select(options: string[], value: unknown, onChange: (value: string) => void): HTMLSelectElement {
  const chosen = String(value ?? '');
  const names = options.includes(chosen) ? options : [chosen, ...options];
  const element = html('select', {}, ...names.map((name) => html('option', { selected: name === chosen }, name)));
  element.addEventListener('change', () => onChange(element.value));
  return element;
}

/** Reads "1, 2", "[1 2]" and "cubic-bezier(1, 2)" alike. */
function numbersOf(text: string): unknown[] {
  const parts = text.replace(/^\s*cubic-bezier/, '').split(/[\s,()[\]]+/);
  return parts.filter(Boolean).map(numberOrText);
}

function enteredIn({ type }: Schema, { value, checked }: HTMLInputElement): unknown {
  if (type === 'boolean') return checked || undefined;
  if (type === 'number') return numberOrText(value);
  return type === 'array' ? numbersOf(value) : value;
}

/** The control for a number, a text, a choice, a flag or a list of numbers. An empty number, or no flag, is `undefined`. */
export function inputFor(schema: Schema, value: unknown, onChange: (value: unknown) => void): Control {
  if (schema.enum) return select(schema.enum, value ?? defaultOf(schema), onChange);
  const text = Array.isArray(value) ? value.join(', ') : typeof value === 'object' ? '' : String(value ?? '');
  const input = html(
    'input',
    schema.type === 'boolean'
      ? { type: 'checkbox', checked: value === true }
      : { value: text, placeholder: defaultOf(schema), autocomplete: 'off', spellcheck: 'false' },
  );
  input.addEventListener('input', () => onChange(enteredIn(schema, input)));
  return input;
}

export function clear(control: Control): void {
  if (control instanceof HTMLInputElement && control.type === 'checkbox') control.checked = false;
  else control.value = '';
}

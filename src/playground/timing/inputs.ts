import { html } from '../dom.js';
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

/** What is not a number stays text, for the service to explain. */
export function numberOrText(text: string): number | string | undefined {
  if (text.trim() === '') return undefined;
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Reads "1, 2", "[1 2]" and "cubic-bezier(1, 2)" alike. */
function numbersOf(text: string): unknown[] {
  const parts = text.replace(/^\s*cubic-bezier/, '').split(/[\s,()[\]]+/);
  return parts.filter(Boolean).map(numberOrText);
}

function parse(schema: Schema, text: string): unknown {
  if (schema.type === 'number') return numberOrText(text);
  if (schema.type === 'array' || (schema.anyOf && /\d/.test(text))) return numbersOf(text);
  return text;
}

/** The control for a number, a text, a choice or a list of numbers. An empty number is reported as `undefined`. */
export function inputFor(schema: Schema, value: unknown, onChange: (value: unknown) => void): Control {
  if (schema.enum) return select(schema.enum, value ?? defaultOf(schema), onChange);
  const input = html('input', {
    value: Array.isArray(value) ? value.join(', ') : typeof value === 'object' ? '' : String(value ?? ''),
    placeholder: defaultOf(schema),
    autocomplete: 'off',
    spellcheck: 'false',
  });
  input.addEventListener('input', () => onChange(parse(schema, input.value)));
  return input;
}

/** What a field takes, where its name does not say. */
export function helpFor(schema: Schema): string | undefined {
  if (schema.anyOf) return schema.anyOf.map((option) => option.enum?.join(', ') ?? describe(option)).join(', or ');
  return schema.type === 'number' || schema.enum ? undefined : describe(schema);
}

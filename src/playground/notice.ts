/** A message for the user. `pointer` leads to the field of the request that caused it. */
export interface Notice {
  kind: 'error' | 'warning' | 'note';
  detail: string;
  code?: string;
  pointer?: string;
}

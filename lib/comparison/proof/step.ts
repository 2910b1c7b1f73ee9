/** The way from a value to the one that an inner pair of schemas is about. */
export type Step =
  | {
      readonly to: 'member';
      readonly key: string | number;
      readonly label: string;
      readonly isAnyName?: boolean;
    }
  /** The name of a property. */
  | { readonly to: 'name' }
  /** The value itself, under a condition or as the one item of a list. */
  | { readonly to: 'itself' };

/** The text that leads to a property in a message, such as `.title`. */
export const propertyLabel = (name: string): string =>
  /^[\w$@-]+$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;

import { isList, type JsonObject } from '../../schema/json.js';

/**
 * Numbers values so that two get the same number exactly when they are equal as JSON. Each object is read once,
 * however many others hold it, so the values must not change meanwhile.
 */
export class ValueIds {
  private readonly byValue = new Map<unknown, number>();
  private readonly byContent = new Map<string, number>();

  readonly of = (value: unknown): number => {
    let id = this.byValue.get(value);
    if (id !== undefined) return id;
    if (typeof value === 'object' && value !== null) {
      const content = this.contentOf(value);
      id = this.byContent.get(content);
      if (id === undefined) this.byContent.set(content, (id = this.byValue.size));
    } else id = this.byValue.size;
    this.byValue.set(value, id);
    return id;
  };

  private contentOf(value: object): string {
    if (isList(value)) return `[${value.map(this.of).join()}`;
    // The content of an upload, which has a key for every byte.
    if (Buffer.isBuffer(value)) return `<${value.toString('latin1')}`;
    let content = '{';
    for (const key of Object.keys(value).sort())
      content += `${this.of(key)}:${this.of((value as JsonObject)[key])},`;
    return content;
  }
}

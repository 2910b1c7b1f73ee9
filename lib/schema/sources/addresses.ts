/** A URL as the prefix of the addresses below it. */
export const withSlash = (url: string): string => new URL(url).href.replace(/\/?$/, '/');

/** The address of the file `name` in the folder that `prefix` stands for. */
export function addressIn(prefix: string, name: string): string {
  return new URL(`./${name.replace(/[%?#]/g, encodeURIComponent)}`, prefix).href;
}

export function decodeLeniently(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Where each member of the object or list that begins at `start` is: the offsets of its key and of its value. */
function membersAt(text: string, start: number): Map<string, [key: number, value: number]> {
  const members = new Map<string, [number, number]>();
  const isObject = text[start] === '{';
  const afterBlanks = (from: number): number => {
    while (text.charCodeAt(from) <= 32) from++;
    return from;
  };
  let depth = 0;
  let member = start;
  for (let i = start; i === start || depth > 0; i++) {
    const character = text[i];
    if (character === '"') for (i++; text[i] !== '"'; i++) i += text[i] === '\\' ? 1 : 0;
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    if (depth !== 1) continue;
    if (i === start || character === ',') {
      member = afterBlanks(i + 1);
      if (!isObject) members.set(String(members.size), [member, member]);
    } else if (character === ':')
      members.set(JSON.parse(text.slice(member, i)) as string, [member, afterBlanks(i + 1)]);
  }
  return members;
}

/**
 * Makes the search for the offset that keys lead to in valid JSON, or as near as they lead. It scans only the objects
 * on the way: a syntax tree of a large OpenAPI file takes a second to build.
 */
export function offsetsIn(text: string): (keys: readonly string[]) => number {
  const scanned = new Map<number, ReturnType<typeof membersAt>>();
  return (keys) => {
    let value = text.search(/\S/);
    let offset = value;
    for (const key of keys) {
      if (text[value] !== '{' && text[value] !== '[') break;
      if (!scanned.has(value)) scanned.set(value, membersAt(text, value));
      [offset, value] = scanned.get(value)!.get(key) ?? [offset, value];
    }
    return offset;
  };
}

import type { LoadedDocument } from '../contract/loaded-document.js';
import type { Operation } from '../contract/operation.js';
import { type Change, ChangeList, type Sighting } from './change.js';
import { pairOperations, urlsOf } from './counterparts.js';
import { MessageComparer } from './message-comparer.js';
import { securityChanges } from './security.js';
import { Version } from './version.js';

const nameOf = ({ method, path }: Operation): string => `${method} ${path}`;

/** Servers often differ between the places where a document is written, so a changed base path is no certain break. */
function basePathChanges(before: Operation, after: Operation): Sighting[] {
  if (urlsOf(before).every((url) => urlsOf(after).includes(url))) return [];
  const [old, now] = [before, after].map(
    ({ basePaths }) => basePaths.map((path) => path || '/').join(', ') || '/',
  );
  const message = `servers: the base path went from ${old} to ${now}`;
  return [{ severity: 'possible', message, key: message }];
}

/** An operation that changed cannot be called safe while a part of it cannot be read. */
function unreadChanges(old: Version, before: Operation, now: Version, after: Operation): Sighting[] {
  const [had, has] = [old.document.broken.get(before), now.document.broken.get(after)];
  if (!had && !has) return [];
  if (had?.length === has?.length && old.textOf(before) === now.textOf(after)) return [];
  const message = `not compared in full, since the ${has ? 'new' : 'old'} document has a fault: ${(has ?? had)![0]!.message}`;
  return [{ severity: 'possible', message, key: message }];
}

/** What differs between two OpenAPI documents for a client of the old one, the gravest first. */
export async function compareDocuments(
  oldDocument: LoadedDocument,
  newDocument: LoadedDocument,
): Promise<Change[]> {
  const [old, now] = [await Version.of(oldDocument), await Version.of(newDocument)];
  const messages = new MessageComparer(old, now);
  const pairs = pairOperations(oldDocument.operations, newDocument.operations);
  const list = new ChangeList();
  for (const before of oldDocument.operations) {
    const after = pairs.get(before);
    if (!after) list.add(nameOf(before), [{ severity: 'breaking', message: 'the operation is gone' }]);
    else {
      list.add(nameOf(after), [
        ...unreadChanges(old, before, now, after),
        ...basePathChanges(before, after),
        ...securityChanges(before, after),
        ...messages.request(before, after),
        ...messages.responses(before, after),
      ]);
    }
  }
  const kept = new Set(pairs.values());
  for (const after of newDocument.operations)
    if (!kept.has(after)) list.add(nameOf(after), [{ severity: 'safe', message: 'the operation is new' }]);
  return list.changes();
}

import { isList, isObject } from '../schema/json.js';
import { error, type Place } from '../schema/schema-fault.js';
import { basePathsOf } from './base-paths.js';
import { type DocumentFiles, isExtension, placeBelow, valueOf } from './document-files.js';
import { MessageReader } from './message-reader.js';
import { fieldOf } from './operation-sites.js';
import type { Credential, DocumentedResponse, Located, Operation, OperationSite } from './operation.js';

/** `2xx` as `2XX`, and `Default` as `default`. */
export const statusKey = (key: string): string => (/^\d/.test(key) ? key.toUpperCase() : key.toLowerCase());

function responsesAt(files: DocumentFiles, map: Place): Map<string, DocumentedResponse> {
  const responses = new Map<string, DocumentedResponse>();
  for (const [written, place] of files.entriesAt(map)) {
    if (isExtension(written)) continue;
    const key = statusKey(written.trim());
    const fault = error(place, `"${written}" is not a status.`, 'Write "200", "4XX" or "default".');
    if (!/^(default|[1-5](\d\d|XX))$/.test(key)) files.faults.push(fault);
    else if (key !== written.replace('xx', 'XX')) files.slip(fault);
    // `204:` with nothing after it is null in YAML.
    if (valueOf(place) === null) {
      files.slip(error(place, 'This must be an object.', 'Write one, or a "$ref" to one.'));
      responses.set(key, { headers: [], content: [] });
      continue;
    }
    const response = files.follow(place);
    if (response) responses.set(key, new MessageReader(files).response(response));
  }
  return responses;
}

function securityOf(files: DocumentFiles, operation: Located): Credential[][] {
  const stated = operation.value.security ?? valueOf({ source: files.root, pointer: '/security' });
  // No check of a message needs a scheme, so a broken one is no fault of the operation.
  const schemeOf = (name: string): Located | undefined =>
    files.quietly(() => files.follow(files.component('securitySchemes', name)));
  return (isList(stated) ? stated : []).filter(isObject).map((requirement) =>
    Object.entries(requirement).map(([name, scopes]) => ({
      name,
      scopes: isList(scopes) ? scopes.map(String) : [],
      scheme: schemeOf(name),
    })),
  );
}

/** Reads one operation. What is wrong with it is added to `files.faults`. */
export function readOperation(files: DocumentFiles, site: OperationSite): Operation {
  const { place, pathItem } = site;
  const reader = new MessageReader(files);
  const shared = reader.parameters(fieldOf(pathItem, 'parameters'));
  const body = files.follow(placeBelow(place, 'requestBody'));
  return {
    ...site,
    basePaths: basePathsOf(
      place.value.servers,
      valueOf(fieldOf(pathItem, 'servers')),
      valueOf({ source: files.root, pointer: '/servers' }),
    ),
    parameters: [...new Map([...shared, ...reader.parameters(placeBelow(place, 'parameters'))]).values()],
    body: body ? reader.body(body) : { required: false, content: [] },
    responses: responsesAt(files, placeBelow(place, 'responses')),
    security: securityOf(files, place),
  };
}

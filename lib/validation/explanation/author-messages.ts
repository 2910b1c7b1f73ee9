import { certainKeyword } from '../../schema/graph/applicators.js';
import { getOwn } from '../../schema/json.js';
import type { AuthorMessages, SchemaNode } from '../../schema/graph/schema-node.js';
import type { Location } from './location.js';
import type { Finding } from './outcome.js';

/** Gives a finding its `$error` message. One for the keyword beats one for `*`; between equals, `winsTies` decides. */
function reworded(finding: Finding, messages: AuthorMessages | undefined, winsTies: boolean): Finding {
  if (!messages) return finding;
  const own = getOwn(messages, finding.rule.keyword) as string | undefined;
  const template = own ?? messages['*'];
  if (template === undefined) return finding;
  const exact = own !== undefined;
  const { authored } = finding;
  return !authored || (exact === authored.exact ? winsTies : exact)
    ? { ...finding, authored: { template, exact } }
    : finding;
}

/** Gives the findings from `start` on the `$error` of a node, which covers what it includes by `$ref` or `allOf` too. */
export function applyAuthorMessages(
  node: SchemaNode,
  at: Location,
  findings: Finding[],
  start: number,
): void {
  for (let i = start; i < findings.length; i++) {
    let finding = findings[i]!;
    if (finding.at === at) finding = reworded(finding, node.keywords.$error, true);
    else if (finding.owner === at) {
      const property =
        finding.at.value === undefined ? node.properties?.get(finding.at.key as string) : undefined;
      if (property) finding = reworded(finding, certainKeyword(property, '$error'), true);
      finding = reworded(finding, node.keywords.$error, false);
    }
    findings[i] = finding;
  }
}

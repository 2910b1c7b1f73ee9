import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findFolder, placesToLook } from '../schema/sources/folders.js';
import { decodeText } from '../http/text-encoding.js';
import { acceptedValues } from '../http/accept-header.js';
import type { ErrorTrace, ResolvedError } from './errors.options.js';
import { statusTitle } from './status-names.js';

const STYLE = `
:root{color-scheme:light dark;--muted:light-dark(#59636e,#9198a1);--box:light-dark(#f3f5f7,#1b212a)}
body{margin:0;font:16px/1.55 system-ui,sans-serif;background:light-dark(#fff,#0d1117);color:light-dark(#1f2328,#e6edf3)}
main{max-width:38rem;margin:18vh auto 3rem;padding:0 1.5rem;overflow-wrap:anywhere}
main.debug{max-width:64rem;margin-top:3rem}
h1{margin:0 0 .5rem;font-size:2rem}h2{margin:2rem 0 .5rem;font-size:1.1rem}
.status{margin:0;font-weight:700;letter-spacing:.08em;color:light-dark(#b42318,#ff8a80)}
.id{color:var(--muted);font-size:.875rem}
pre{margin:0;padding:1rem;border-radius:6px;background:var(--box);font-size:.8125rem;white-space:pre-wrap}
pre span{color:var(--muted)}`;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Whether an Accept header ranks HTML above JSON and above the wildcard. */
export function prefersHtml(accept: string | undefined): boolean {
  const first =
    accept &&
    acceptedValues(accept).find(
      ({ value }) => value === 'text/html' || value.endsWith('json') || value === '*/*',
    );
  return Boolean(first && first.value === 'text/html');
}

function traceHtml(trace: ErrorTrace): string {
  const frame = (line: string): string =>
    /node_modules|node:/.test(line) ? `<span>${escapeHtml(line)}</span>` : escapeHtml(line);
  return [trace, ...(trace.causes ?? [])]
    .map(
      (link, i) =>
        `<h2>${i > 0 ? 'Caused by ' : ''}${escapeHtml(`${link.class}: ${link.message}`)}</h2>` +
        (link.stack.length > 0 ? `<pre>${link.stack.map(frame).join('\n')}</pre>` : ''),
    )
    .join('');
}

function violationsHtml({ violations = [] }: ResolvedError): string {
  const items = violations.map(
    (entry) =>
      `<li><code>${escapeHtml(entry.field || (entry.in ?? ''))}</code> ${escapeHtml(entry.message)}</li>`,
  );
  return items.length > 0 ? `<ul>${items.join('')}</ul>` : '';
}

function builtInPage(resolved: ResolvedError, trace: ErrorTrace | undefined): string {
  const { status, message, id } = resolved;
  const title = statusTitle(status);
  const fallback =
    status >= 500
      ? 'Something went wrong on our side. Please try again later.'
      : 'The request could not be completed.';
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${status} ${escapeHtml(title)}</title><style>${STYLE}</style></head>
<body><main${trace ? ' class="debug"' : ''}><p class="status">${status}</p><h1>${escapeHtml(title)}</h1>
<p>${escapeHtml(message.toLowerCase() === title.toLowerCase() ? fallback : message)}</p>${violationsHtml(resolved)}
${id ? `<p class="id">Reference: <code>${id}</code></p>` : ''}${trace ? traceHtml(trace) : ''}</main></body></html>`;
}

/** Renders errors as HTML: with the user's templates, which are read once, else with the built-in page. */
export class HtmlPages {
  private readonly templates = new Map<string, string>();

  constructor(pages?: string) {
    if (pages === undefined) return;
    const folder = findFolder(pages);
    if (!folder) {
      const remedy =
        'Correct it, or have the build copy it: keep it below src, and list it under compilerOptions.assets in nest-cli.json.';
      throw new Error(
        `"errors.html.pages" is "${pages}", but there is no ${placesToLook(pages).join(' and no ')}. ${remedy}`,
      );
    }
    for (const file of readdirSync(folder).filter((name) => /^(\d{3}|error)\.html$/.test(name))) {
      try {
        this.templates.set(file.replace('.html', ''), decodeText(readFileSync(join(folder, file))));
      } catch (cause) {
        throw new Error(
          `${join(folder, file)} cannot be read: ${(cause as Error).message}. Save it as UTF-8.`,
          { cause },
        );
      }
    }
  }

  /** Given a trace, renders the built-in debug page and no template. */
  render(resolved: ResolvedError, trace?: ErrorTrace): string {
    const { status, code, message, id = '' } = resolved;
    const template = trace ? undefined : (this.templates.get(String(status)) ?? this.templates.get('error'));
    if (template === undefined) return builtInPage(resolved, trace);
    const values: Record<string, string> = {
      status: String(status),
      title: statusTitle(status),
      code,
      message,
      id,
    };
    return template.replace(/\{\{\s*(status|title|code|message|id|violations)\s*\}\}/g, (_, name: string) =>
      name === 'violations' ? violationsHtml(resolved) : escapeHtml(values[name]!),
    );
  }
}

import {
  checkProbeOptions,
  oneLine,
  OpenApiContract,
  PROBE_FORMATS,
  type ProbeCheck,
  ProbeError,
  type ProbeOptions,
  probeWithProgress,
  type Progress,
} from '../testing/probe/index.js';
import { type CommandLine, describeFlags, parseFlags, splitNames } from './flags.js';
import { UsageError } from './usage-error.js';

const FLAGS = {
  url: { value: '<url>', help: 'Where the server runs, with any base path' },
  header: { value: '<name: value>', repeats: true, help: 'Send a header with every request' },
  value: { value: '<name=value>', repeats: true, help: 'Use a known value for a parameter or property' },
  include: {
    value: '<operation>',
    repeats: true,
    help: 'Probe only this: "POST /books", a path or an operationId',
  },
  exclude: { value: '<operation>', repeats: true, help: 'Send nothing to this, such as "DELETE *"' },
  checks: { value: '<a,b>', help: 'Make only these checks' },
  seed: { value: '<number>', help: 'Send the requests of an earlier run again' },
  runs: { value: '<number>', help: 'Random requests for each operation (default: 25)' },
  timeout: { value: '<ms>', help: 'How long one answer may take (default: 10000)' },
  format: { value: '<name>', help: 'console (default), json or junit' },
  'allow-remote': { help: 'Allow a host other than loopback' },
};

const HELP = `Usage: api-kit probe <document> --url <url> [options]

THE PROBE WRITES AND DELETES. Give it a server whose data can be lost.
Sends valid and invalid requests to each operation of an OpenAPI document, and checks the answers.
Exits with 1 when a check fails.

Options:
${describeFlags(FLAGS)}`;

type Flags = CommandLine<keyof typeof FLAGS>['flags'];

/** The values of a repeated flag, by name. A message never has the text, which may be a credential. */
function named(flags: Flags, flag: 'header' | 'value', separator: string): Map<string, string[]> {
  const values = new Map<string, string[]>();
  for (const text of flags.get(flag) ?? []) {
    const at = text.indexOf(separator);
    if (at < 1) throw new UsageError(`--${flag} must be written as ${FLAGS[flag].value}.`);
    const name = text.slice(0, at).trim();
    values.set(name, [...(values.get(name) ?? []), text.slice(at + 1).trim()]);
  }
  return values;
}

/** The text, and what it means as JSON. The schema decides between them. */
function readingsOf(text: string): unknown[] {
  try {
    const value: unknown = JSON.parse(text);
    // The probe reads a number from text itself, where no digit is lost by that.
    return typeof value === 'number' ? [text] : [value, text];
  } catch {
    return [text];
  }
}

function optionsOf(flags: Flags): ProbeOptions {
  const number = (flag: 'seed' | 'runs' | 'timeout'): number | undefined => {
    const [text] = flags.get(flag) ?? [];
    if (text === undefined || /^\d+$/.test(text)) return text === undefined ? text : Number(text);
    throw new UsageError(`--${flag} must be a whole number, not "${text}".`);
  };
  const headers = [...named(flags, 'header', ':')].map(
    ([name, all]) => [name, all.join(/^cookie$/i.test(name) ? '; ' : ', ')] as const,
  );
  const values = [...named(flags, 'value', '=')].map(([name, texts]) => {
    const readings = texts.flatMap(readingsOf);
    return [name, readings.length === 1 ? readings[0] : readings] as const;
  });
  const options: ProbeOptions = {
    url: flags.get('url')?.[0],
    headers: Object.fromEntries(headers),
    values: Object.fromEntries(values),
    include: flags.get('include'),
    exclude: flags.get('exclude'),
    checks: flags.get('checks')?.flatMap(splitNames) as ProbeCheck[] | undefined,
    seed: number('seed'),
    runs: number('runs'),
    timeout: number('timeout'),
    allowRemote: flags.has('allow-remote'),
  };
  const problems = checkProbeOptions(options, '');
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return options;
}

const CLEAR_LINE = '\r\x1b[K';

function showProgress({ operation, finished, total, requests }: Progress): void {
  const line = oneLine(`${finished}/${total} operations, ${requests} requests  ${operation}`);
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

/** `api-kit probe`. Gives the exit code. */
export async function probeCommand(args: string[]): Promise<number> {
  const { flags, positionals } = parseFlags(args, FLAGS);
  if (flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  const [file, ...others] = positionals;
  if (file === undefined || others.length > 0 || !flags.has('url'))
    throw new UsageError(
      'Give one document and a URL: api-kit probe openapi.yaml --url http://127.0.0.1:3000',
    );
  const [formatName = 'console'] = flags.get('format') ?? [];
  const format = PROBE_FORMATS.get(formatName);
  if (!format) throw new UsageError(`--format must be console, json or junit, not "${formatName}".`);
  const options = optionsOf(flags);

  // The command leaves no folder behind, unless one is named.
  const coverageDir = process.env.API_KIT_COVERAGE_DIR || false;
  const contract = await OpenApiContract.load(file, { tolerant: true, coverageDir }).catch((cause: Error) => {
    throw new UsageError(cause.message, { cause });
  });
  for (const warning of contract.warnings) console.error(oneLine(warning));
  const { isTTY } = process.stderr;
  const { report, operations } = await probeWithProgress(contract, options, isTTY ? showProgress : undefined)
    .catch((cause: unknown) => {
      throw cause instanceof ProbeError ? new UsageError(cause.message, { cause }) : cause;
    })
    .finally(() => isTTY && process.stderr.write(CLEAR_LINE));
  console.log(format(report, operations));
  return report.ok ? 0 : 1;
}

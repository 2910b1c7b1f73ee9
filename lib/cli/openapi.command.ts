import { describeFlags, parseFlags } from './flags.js';
import { AppProcess } from './openapi/app-process.js';
import { DocumentFile } from './openapi/document-file.js';
import { findModule, loadApp } from './openapi/load-app.js';
import { servedDocument } from './openapi/served-document.js';
import { inStableOrder } from './openapi/stable-order.js';
import { UsageError } from './usage-error.js';

const DEFAULT_TIMEOUT = 60;
const LONGEST_TIMEOUT = 86_400;

const FLAGS = {
  out: { value: '<file>', help: 'The .json, .yaml or .yml file to write' },
  check: { help: 'Write nothing, list what is stale and exit with 1 if anything is' },
  'api-version': { value: '<version>', help: 'Only the routes that answer this version of the API' },
  'served-at': { value: '<path>', help: 'Of several documents, the one that is set up at this path' },
  timeout: { value: '<seconds>', help: `How long the app may take to be made (default ${DEFAULT_TIMEOUT})` },
};

const HELP = `Usage: api-kit openapi <module> --out <file> [options]

Writes the OpenAPI document of a compiled module that exports AppModule, or a createApp() that gives the
configured app. The app's providers are made, but it listens on no port.

Options:
${describeFlags(FLAGS)}`;

function secondsOf(text: string | undefined): number {
  const seconds = Number(text ?? DEFAULT_TIMEOUT);
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT) return seconds;
  throw new UsageError(`--timeout must be above 0 and at most ${LONGEST_TIMEOUT} seconds, but is "${text}".`);
}

/** `api-kit openapi`. Gives the exit code, and once it has run the app's code, ends the process soon after. */
export async function openapiCommand(args: string[]): Promise<number> {
  const { positionals, flags } = parseFlags(args, FLAGS);
  if (flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  if (positionals.length !== 1)
    throw new UsageError('Name one compiled module: api-kit openapi dist/app.module.js --out openapi.json');
  const seconds = secondsOf(flags.get('timeout')?.[0]);
  const file = new DocumentFile(flags.get('out')?.[0], flags.has('check'));
  const module = findModule(positionals[0]!);
  const choice = { apiVersion: flags.get('api-version')?.[0], path: flags.get('served-at')?.[0] };

  const appProcess = new AppProcess();
  try {
    const document = await appProcess.run(seconds, async () =>
      servedDocument(await loadApp(module, appProcess), choice),
    );
    return file.update(inStableOrder(document));
  } finally {
    await appProcess.end();
  }
}

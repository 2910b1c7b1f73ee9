// Compares the built package's public API with the reports in docs/api. `--update` rewrites them.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = join(import.meta.dirname, '..');
const localBuild = process.argv.includes('--update');
const reportFolder = join(root, 'docs/api');
const reportTempFolder = mkdtempSync(join(tmpdir(), 'api-report-'));
mkdirSync(reportFolder, { recursive: true });

for (const entry of ['', 'markers', 'methods', 'typeorm', 'testing']) {
  const mainEntryPointFilePath = join(root, 'dist/cjs', entry, 'index.d.ts');
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [mainEntryPointFilePath],
          compilerOptions: { module: 'nodenext', types: ['node'], skipLibCheck: true },
        },
      },
      // A type that an export mentions is part of the promise, whether or not it has a name that users can import.
      apiReport: {
        enabled: true,
        reportFileName: entry || 'root',
        reportFolder,
        reportTempFolder,
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  const messageCallback = (message) =>
    (message.handled = message.logLevel === 'info' || message.messageId === 'console-api-report-not-copied');
  const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild, messageCallback });
  if (errorCount > 0 || (apiReportChanged && !localBuild)) {
    console.error(
      `The public API of "${entry || 'root'}" differs from docs/api. If that is meant, run: npm run api:update`,
    );
    process.exitCode = 1;
  }
}
rmSync(reportTempFolder, { recursive: true });
if (!process.exitCode) console.log('The public API is as docs/api reports it.');

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH ?? onPath.find(existsSync);
  if (!found) throw new Error('Chromium was not found. Install it, or set CHROMIUM_PATH.');
  return found;
}

/** Gives a function that opens a page for one test. `page.errors` holds what its console reported. */
export function useBrowser() {
  let browser;
  beforeAll(
    async () =>
      void (browser = await chromium.launch({
        executablePath: findChromium(),
        args: ['--disable-gpu', '--disable-quic'],
      })),
  );
  afterAll(() => browser?.close());
  return async (url) => {
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
    onTestFinished(() => page.close());
    page.setDefaultTimeout(20_000);
    page.errors = [];
    page.on('console', (message) => message.type() === 'error' && page.errors.push(message.text()));
    page.on('pageerror', (error) => page.errors.push(error.message));
    await page.goto(url);
    return page;
  };
}

/** With SCREENSHOTS set to a folder, saves a picture of a page or a part of it there. */
export async function keepPicture(target, name, options) {
  if (process.env.SCREENSHOTS)
    await target.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), ...options });
}

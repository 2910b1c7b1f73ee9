import { Controller, Get } from '@nestjs/common';
import { expect, it } from 'vitest';
import { echo, part, start } from '../support/app.js';
import { keepPicture, useBrowser } from '../support/browser.js';

const open = useBrowser();
const MARKUP = '<img src=x onerror="document.title=1">';

@Controller()
class Crashing {
  @Get('crash') crash() {
    throw new Error(`No row for ${MARKUP}`, { cause: new RangeError('connection lost') });
  }
}

const site = (debug) =>
  start('express', {
    kit: { debug, errors: { html: true } },
    controllers: [
      Crashing,
      echo('q', part('query', { page: { type: 'integer' } }, { additionalProperties: false })),
    ],
  });

it('shows a server error with its reference and nothing else', async () => {
  const page = await open(`${(await site(false)).url}/crash`);
  expect(await page.innerText('main')).toMatch(
    /^500\s+Internal Server Error\s+Something went wrong[^<]*Reference: [\da-f-]{36}$/,
  );
  await keepPicture(page, 'error-500');
});

it("shows violations, with the client's text as text", async () => {
  const page = await open(`${(await site(false)).url}/q?page=x&${encodeURIComponent(MARKUP)}=1`);
  expect(await page.locator('li').allInnerTexts()).toEqual([
    'page must be an integer',
    `${MARKUP} is not a known property`,
  ]);
  expect(await page.locator('img').count()).toBe(0);
  await keepPicture(page, 'error-422');
});

it('shows the trace and its causes in debug', async () => {
  const page = await open(`${(await site(true)).url}/crash`);
  expect(await page.locator('h2').allInnerTexts()).toEqual([
    `Error: No row for ${MARKUP}`,
    'Caused by RangeError: connection lost',
  ]);
  await keepPicture(page, 'error-debug');
});

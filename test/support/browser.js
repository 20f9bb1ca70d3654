// The console in real Chromium. Each page fails its test on a script error, a breach of the content
// security policy, a script dialog or a request to any other server.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { DEADLINE_MS } from './wait.js';

const CHROMIUM = ['/usr/bin/chromium', '/usr/local/bin/chrome'].find((path) => existsSync(path));

/** For tap's `skip` option. */
export const withoutBrowser = CHROMIUM === undefined && 'Chromium is not installed';

/** Text that would show, load and run something if it were ever taken for HTML. */
export const MARKUP = '<img src=x onerror=alert(1)><b>bold</b>';

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** The view has no fault that axe-core finds, and no sideways scrolling. SCREENSHOTS names a folder for pictures. */
export async function checkView(t, { page }, name) {
  if (await page.evaluate('typeof axe === "undefined"')) await page.evaluate(AXE);
  const { violations } = await page.evaluate('axe.run()');
  t.strictSame(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
    name,
  );
  t.ok(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'), `${name} fits`);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/** Shorthands for what a user does, by the names that a screen reader would give. */
function verbsOf(page, daemon) {
  const dialog = page.getByRole('dialog');
  const button = (name, within = page) => within.getByRole('button', { name, exact: true });
  const ui = {
    page,
    dialog,
    main: page.getByRole('main'),
    button,
    click: (name, within) => button(name, within).click(),
    field: (label, within = page) => within.getByLabel(label, { exact: true }),
    row: (text) => page.getByRole('row').filter({ hasText: text }),
    go: (path) => page.goto(`${daemon.url}/#${path}`),

    /** Goes to another view, and resolves once it has loaded. */
    async visit(path) {
      await page.evaluate(
        `new Promise((drawn) => { onhashchange = () => setTimeout(drawn); location.hash = '${path}'; })`,
      );
      await page.locator('.loading').first().waitFor({ state: 'detached' });
    },

    /** Resolves to true once the text is shown. */
    async sees(text, within = page) {
      await within.getByText(text).first().waitFor();
      return true;
    },

    /** Resolves to true once it is gone. */
    async loses(locator) {
      await locator.waitFor({ state: 'detached' });
      return true;
    },

    /** Sets fields by their labels: a boolean for a box, `{ label }` for a choice, else text. */
    async fill(values, within = dialog) {
      for (const [label, value] of Object.entries(values)) {
        const field = ui.field(label, within);
        if (typeof value === 'boolean') await field.setChecked(value);
        else if (typeof value === 'object') await field.selectOption(value);
        else await field.fill(String(value));
      }
    },

    /** Fills the open dialog, presses its button, and waits for it to close. */
    async submit(verb, values = {}) {
      await ui.fill(values);
      await ui.click(verb, dialog);
      await ui.loses(dialog);
    },

    async logIn(key = daemon.key) {
      await ui.field('API key').fill(key);
      await page.keyboard.press('Enter');
      await page.getByRole('navigation', { name: 'Main' }).waitFor();
    },

    /** Resolves to the download that a button starts. */
    async download(name) {
      const [download] = await Promise.all([page.waitForEvent('download'), ui.click(name)]);
      return download;
    },
  };
  return ui;
}

/** Resolves to `open(t, path, options)`, which gives a logged-in console unless `key` is null. */
export async function startBrowser(t, daemon) {
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: [
      '--disable-smooth-scrolling',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  t.teardown(() => browser.close());

  return async function open(t, path, { key, ...options } = {}) {
    const context = await browser.newContext({
      ignoreHTTPSErrors: true,
      locale: 'en-GB',
      reducedMotion: 'reduce',
      ...options,
    });
    context.setDefaultTimeout(DEADLINE_MS);
    const page = await context.newPage();
    page.on('pageerror', (error) => t.fail(`The page threw: ${error.stack}`));
    page.on('dialog', (dialog) => t.fail(`A script ran: ${dialog.message()}`));
    page.on('console', (message) => {
      if (/Content Security Policy|Trusted/i.test(message.text())) t.fail(message.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== daemon.url) t.fail(`The page asked for ${request.url()}`);
    });
    t.teardown(() => context.close().catch(() => {}));
    const ui = verbsOf(page, daemon);
    await ui.go(path);
    if (key !== null) await ui.logIn(key);
    return ui;
  };
}

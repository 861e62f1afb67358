import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { mtrgen, project, ROOT } from '../support/project.js';

const INVENTORY = join(ROOT, 'inventories/backbone/inventory.yaml');
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

async function open(file) {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: QUIET });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  const seen = { errors: [], requests: [] };
  page.on('console', (message) => seen.errors.push(message.text()));
  page.on('pageerror', (error) => seen.errors.push(error.message));
  page.on('request', (request) => seen.requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, seen };
}

async function useMap(page, plan, out) {
  const peak = (pick) => `${(100 * Math.max(...plan.links.map(pick))).toFixed(1)}%`;
  for (const [view, state] of [
    ['Current', (link) => link.before],
    ['One topology', (link) => link.single],
    ['Planned', (link) => link],
  ]) {
    await page.getByRole('radio', { name: view }).check();
    for (const name of ['High', 'Low', 'Both']) {
      await page.getByRole('radio', { name }).check();
      const pick = (link) =>
        name === 'Both' ? state(link).utilization : state(link).load[name.toLowerCase()] / link.capacity;
      expect(await page.textContent('#fullest')).toContain(peak(pick));
      expect(await page.locator('[data-band="5"]').count()).toBe(plan.links.filter((link) => pick(link) > 1).length);
    }
  }

  const { planned } = JSON.parse(mtrgen(['paths', INVENTORY, 'lon', 'mil', '--plan', out, '--json']).stdout);
  const expected = [planned.high, planned.low].flatMap(({ paths }) =>
    paths.map(({ routers }) => expect.stringContaining(routers.join(' → '))),
  );
  for (const router of [0, 5]) await page.click(`[data-router="${router}"]`);
  expect(await page.locator('#routes li').allTextContents()).toEqual(expected);
  await page.click('#clear');
  expect(await page.locator('.routes polyline').count()).toBe(0);
  await page.selectOption('#from', 'lon');
  await page.selectOption('#to', 'mil');
  expect(await page.locator('#routes li').allTextContents()).toEqual(expected);

  const position = async () => Number(await page.getAttribute('[data-router="0"]', 'cx'));
  const home = await position();
  await page.getByLabel('Zoom in').click();
  const zoomed = await position();
  expect(zoomed).toBeLessThan(home);
  await page.locator('#map').press('ArrowLeft');
  expect(await position()).toBeCloseTo(zoomed + 80);
  await page.locator('#map').hover();
  await page.mouse.down();
  await page.locator('#map').hover({ position: { x: 400, y: 300 } });
  await page.mouse.up();
  expect(await position()).toBeLessThan(zoomed + 80);
  await page.getByLabel('Zoom out').click();
  expect(await position()).toBeCloseTo(home);
  await page.locator('#map').press('+');
  await page.getByRole('button', { name: 'Fit' }).click();
  expect(await position()).toBeCloseTo(home);
}

async function useTables(page, plan) {
  const rows = (section) => page.locator(`${section} tbody tr:visible`);
  expect(await rows('#failures').count()).toBe(10);
  await page.locator('#failures [type=checkbox]').check();
  expect(await rows('#failures').count()).toBe(plan.failures.cases.length);
  await page.fill('#failures [type=search]', 'TUNNEL');
  expect(await rows('#failures').count()).toBe(1);

  expect(await rows('#metrics').count()).toBe(
    plan.links.filter(({ metric, current }) => metric.high !== current.high || metric.low !== current.low).length,
  );
  await page.locator('#metrics summary:visible').first().click();
  expect(await page.locator('#metrics details p:visible').count()).toBeGreaterThan(0);
  await page.locator('#metrics [type=checkbox]').check();
  const column = async () =>
    (await rows('#metrics').locator('td:nth-child(6)').allTextContents()).map((text) =>
      Number.parseFloat(text.split(' ').at(-1)),
    );
  const ascending = plan.links.map(({ utilization }) => Number((100 * utilization).toFixed(1))).sort((a, b) => a - b);
  await page.getByRole('button', { name: 'Utilisation' }).press('Enter');
  expect(await column()).toEqual(ascending.toReversed());
  await page.keyboard.press('Enter');
  expect(await column()).toEqual(ascending);
  await page.fill('#metrics [type=search]', 'vie');
  expect(await rows('#metrics').count()).toBe(4);

  for (const header of await page.locator('table.sortable th').all()) {
    await header.getByRole('button').click();
    expect(await header.getAttribute('aria-sort')).toMatch(/scending$/);
  }
}

test('every control of the report works and it fits a phone, with no console message and no request', async () => {
  const out = join(project(), 'plan');
  const plan = JSON.parse(mtrgen(['plan', INVENTORY, '--out', out, '--json']).stdout);
  const { page, seen } = await open(join(out, 'report.html'));
  await useMap(page, plan, out);
  await useTables(page, plan);

  for (const link of await page.locator('nav a').all()) {
    await link.click();
    expect(await page.locator(':target').count()).toBe(1);
  }
  await page.locator('#open-all').check();
  const first = await page.locator('.router').first().innerText();
  for (const { rollback } of plan.routers[0].steps) expect(first).toContain(rollback.trim());
  await page.locator('#open-all').uncheck();
  await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
  expect(await page.locator('.router[open]').count()).toBe(plan.routers.length);
  await page.evaluate(() => dispatchEvent(new Event('afterprint')));
  expect(await page.locator('.router[open]').count()).toBe(0);

  await page.setViewportSize({ width: 390, height: 800 });
  await page.locator('#open-all').check();
  const overflowing = await page.evaluate(() =>
    [...document.querySelectorAll('html, .scroll, td, pre')]
      .filter((box) => box.scrollWidth > box.clientWidth + 1 || box.getBoundingClientRect().right > 390)
      .map(({ outerHTML }) => outerHTML.slice(0, 80)),
  );
  expect(overflowing).toEqual([]);
  expect((await page.locator('.labels .name').first().boundingBox()).height).toBeGreaterThan(9);

  expect(seen).toEqual({ errors: [], requests: [pathToFileURL(join(out, 'report.html')).href] });
});

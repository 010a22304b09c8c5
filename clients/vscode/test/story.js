// Run by clients/tests/test_editors.py: installs nearopt.vsix in an openvscode-server, and uses it
// through Chromium as a person would. SCREENSHOT names a file for a picture of the clash.

const assert = require("node:assert");
const { execFileSync, spawn } = require("node:child_process");
const { randomUUID } = require("node:crypto");
const { once } = require("node:events");
const { readFileSync } = require("node:fs");
const path = require("node:path");
const readline = require("node:readline");
const { chromium } = require("playwright-core");

const [program, folder] = process.argv.slice(2);

async function addressOf(server) {
  for await (const line of readline.createInterface(server.stdout)) {
    const port = line.match(/Web UI available at http:\/\/\S+:(\d+)/)?.[1];
    if (port) return `http://127.0.0.1:${port}`;
  }
  throw new Error("the server did not start");
}

async function story(page) {
  const { keyboard } = page;
  const pick = async (text, label = text) => {
    await keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(text);
    await page.locator(".quick-input-list-row", { hasText: label }).first().click();
    await page.locator(".quick-input-widget").waitFor({ state: "hidden" });
  };
  const command = (title) => pick(`>${title}`, title);
  const editor = (file) => page.locator(`.editor-instance .monaco-editor[data-uri$="${file}"]`);
  const [enrolments, plan] = [editor("enrolments.csv"), editor("periods.csv")];

  await page.getByRole("button", { name: /Yes, I trust/ }).click();
  await command("View: Close All Editors");
  await pick("enrolments.csv");
  await enrolments.getByText("value 3, bound 3, optimal").waitFor();
  await command("View: Close Primary Side Bar");
  await command("View: Toggle Minimap");
  await command("View: New Editor Group to the Right");
  await pick("periods.csv");
  await plan.getByText("valid, value 3").waitFor();
  await command("nearopt: Show the Picture");
  const panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  const before = await panel.locator("img").getAttribute("src");
  assert.match(Buffer.from(before.split(",")[1], "base64").toString(), /<svg[^]*Chemistry/);

  await enrolments.getByText("Ada").first().click();
  await keyboard.press("Control+End");
  await keyboard.insertText("Zoë,Law");
  await plan.locator(".squiggly-error").first().waitFor();
  // A plan with a fault is not drawn.
  await panel.locator("p").waitFor();
  await command("View: Focus Problems");
  await page.locator(".markers-panel").getByText(/Zoë/).first().waitFor();
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await plan.locator(".view-line", { hasText: "Law" }).click();
  await command("Quick Fix...");
  await page.locator(".action-widget").getByText("Mend the plan").waitFor();
  await keyboard.press("Enter");
  await page.getByText("No problems have been detected").first().waitFor();
  await panel.locator(`img:not([src="${before}"])`).waitFor();
  // A tab looks saved before its file is written, so only the files can tell.
  const read = (file) => readFileSync(path.join(folder, file), "utf8");
  const unsaved = ["enrolments.csv", "periods.csv"].map((file) => [file, read(file)]);
  await command("File: Save All");
  const isSaved = ([file, text]) => ![text, ""].includes(read(file));
  for (let tries = 0; tries < 300 && !unsaved.every(isSaved); tries++) {
    await page.waitForTimeout(100);
  }
}

async function main() {
  execFileSync(program, ["--install-extension", path.join(__dirname, "../nearopt.vsix")]);
  const token = randomUUID();
  const flags = ["--host", "127.0.0.1", "--port", "0", "--connection-token", token];
  // A login shell would reset PATH.
  const isolation = ["--force-disable-user-env", "--telemetry-level", "off"];
  const server = spawn(program, [...flags, ...isolation], { detached: true });
  let browser;
  try {
    const address = await addressOf(server);
    server.stdout.resume();
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const context = await browser.newContext({ viewport: { width: 1280, height: 620 } });
    const page = await context.newPage();
    // Panels load their frame from the web. The server has the same files.
    await context.route(
      (url) => url.hostname !== "127.0.0.1",
      async (route) => {
        const file = route
          .request()
          .url()
          .match(/vs\/workbench\/contrib\/webview\/[^?]*/);
        if (!file) return route.fulfill({ status: 404 });
        const root = await page.evaluate(() => globalThis._VSCODE_FILE_ROOT);
        await route.fulfill({ response: await context.request.get(root + file[0]) });
      },
    );
    // Their service worker cannot be routed, and the picture needs none.
    await context.addInitScript(() => {
      const { history, location } = globalThis;
      if (location.pathname.endsWith("/pre/index.html")) {
        history.replaceState(null, "", `${location.search}&disableServiceWorker`);
      }
    });
    page.setDefaultTimeout(45_000);
    await page.goto(`${address}/?tkn=${token}&folder=${encodeURIComponent(folder)}`);
    await story(page).catch(async (error) => {
      await page.screenshot({ path: path.join(folder, "failure.png") });
      throw error;
    });
  } finally {
    await browser?.close();
    process.kill(-server.pid);
    await once(server, "exit");
  }
}

main();

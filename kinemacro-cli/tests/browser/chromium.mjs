// Drives headless Chromium through its DevTools pipe.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";

export async function launch(profile) {
  const flags = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
    "--window-size=1400,1000",
    `--user-data-dir=${profile}`,
    // Chromium will not start as root with its sandbox.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  const stdio = ["ignore", "ignore", "ignore", "pipe", "pipe"];
  const browser = spawn(process.env.CHROMIUM ?? "chromium", flags, { stdio });
  await once(browser, "spawn");

  const waiting = new Map();
  // Errors, warnings, and requests for anything but the page.
  const complaints = [];
  let [unread, count, address] = ["", 0, ""];
  browser.stdio[4].setEncoding("utf8").on("data", (chunk) => {
    const messages = (unread + chunk).split("\0");
    unread = messages.pop();
    for (const message of messages.map((text) => JSON.parse(text))) {
      const { id, method, params } = message;
      waiting.get(id)?.(message);
      const url = method === "Network.requestWillBeSent" && params.request.url;
      const isOutside = url && url !== address && !url.startsWith("data:");
      const isLogged = /^(Log.entryAdded|Runtime.(exceptionThrown|consoleAPICalled))$/.test(method);
      if (isOutside || isLogged) complaints.push(JSON.stringify(params));
    }
  });
  async function call(method, params = {}, sessionId = undefined) {
    const id = ++count;
    browser.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    const { result, error } = await new Promise((resolve) => waiting.set(id, resolve));
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  const { targetId } = await call("Target.createTarget", { url: "about:blank" });
  const { sessionId } = await call("Target.attachToTarget", { targetId, flatten: true });
  const send = (method, params) => call(method, params, sessionId);
  for (const domain of ["Runtime", "Log", "Network"]) await send(`${domain}.enable`);

  // Runs a function in the page.
  async function run(action, ...values) {
    const expression = `(${action})(...${JSON.stringify(values)})`;
    const reply = await send("Runtime.evaluate", { expression, returnByValue: true });
    if (reply.exceptionDetails) throw new Error(reply.result.description);
    return reply.result.value;
  }
  async function until(condition, ...values) {
    while (!(await run(condition, ...values))) {
      if (complaints.length > 0) throw new Error(complaints.join("\n"));
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  }
  return {
    complaints,
    send,
    run,
    until,
    async open(file) {
      address = pathToFileURL(file).href;
      await send("Page.navigate", { url: address });
      await until((url) => location.href === url && document.body?.dataset.ready, address);
    },
    async close() {
      browser.kill();
      await once(browser, "exit");
    },
  };
}

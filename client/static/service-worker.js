// Keeps one whole version of the app on the tablet. The server puts RELEASE, which names the version and
// the hash of each file, above this line. A new version installs beside the old one and waits until every tab
// has closed or the user asks for it.

const PREFIX = "grieta-app-";
const CACHE = PREFIX + RELEASE.version;
const ANY_ENCODING = {ignoreVary: true};
// Has Chromium make every function's bytecode while it loads the script, off the page's thread.
const EAGER = "//# allFunctionsCalledOnLoad\n";

// The hash refuses a captive portal's page, a cut download and a file of another version alike.
async function download(name) {
  const options = {integrity: RELEASE.files[name], redirect: "error"};
  const response = await fetch(name, options).catch(() => fetch(name, {...options, cache: "reload"}));
  if (!response.ok) throw new Error(`${name}: ${response.status}`);
  return response;
}

// Turns the Python into JavaScript here, once and off the page's thread, so that neither a launch nor the first
// opening of a screen waits for the compiler.
async function compile(cache, modules) {
  if (!self.$B) {
    self.$B = self.__BRYTHON__ = {};
    self.GRIETA ??= {};
    for (const name of [RELEASE.brython, RELEASE.trimming]) await run(await cache.match(name, ANY_ENCODING));
    self.trim = self.GRIETA.trim;
    self.$B.$options = self.$B.parse_options({});
  }
  let script = "GRIETA.compiled = {...GRIETA.compiled,\n";
  for (const [name, [src]] of Object.entries(modules)) {
    const code = self.trim(self.$B.py2js({src, filename: name, imported: true}, name, name).to_js(), src);
    const shortened = code.replaceAll(`locals_${self.$B.scope_name(name)}`, "$L");
    // In brackets, which has the browser compile it while loading, off the page's thread.
    script += `"${name}": (function () {\n${shortened}\nreturn locals;\n}),\n`;
    await new Promise((resume) => setTimeout(resume)); // Browsers end a worker that stops answering.
  }
  return `${script}};`;
}

async function run(response) {
  new Function("window", await response.text())(self);
}

function asScript(text) {
  return new Response(text, {headers: {"Content-Type": "text/javascript"}});
}

// What a launch runs joins the bundle, and the rest takes the place of the server's empty file.
async function keepCompiled(cache) {
  await run(await cache.match(RELEASE.bundle, ANY_ENCODING));
  const {modules, catalogues} = self.GRIETA;
  const [launch, rest] = [{}, {}];
  for (const name in modules) (RELEASE.launchModules.includes(name) ? launch : rest)[name] = modules[name];
  const bundle = `window.GRIETA = ${JSON.stringify({modules, catalogues})};\n${await compile(cache, launch)}`;
  await cache.put(RELEASE.bundle, asScript(EAGER + bundle));
  await cache.put(RELEASE.compiled, asScript(await compile(cache, rest)));
}

// The code for a programme's own forms is kept from the first time that a page asks for it.
async function keepQuestions(cache) {
  const source = await (await download(RELEASE.questions)).text();
  let modules;
  new Function("window", source)({GRIETA: {extend: (found) => { modules = found; }}});
  const script = source + await compile(cache, modules).catch(() => "");
  await cache.put(RELEASE.questions, asScript(script));
  return asScript(script);
}

async function hadQuestions() {
  const kept = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
  return kept.flat().some((request) => request.url.includes("/questions."));
}

async function tellTabs() {
  for (const tab of await self.clients.matchAll({includeUncontrolled: true})) tab.postMessage("files-changed");
}

async function keepFiles() {
  const cache = await caches.open(CACHE);
  const keep = async (name) => (await cache.match(name, ANY_ENCODING)) || cache.put(name, await download(name));
  // The page goes last, so that its presence means that the rest is there.
  await Promise.all(Object.keys(RELEASE.files).filter((name) => !["index.html", RELEASE.questions].includes(name)).map(keep));
  await keepCompiled(cache).catch(console.error); // Without it the app is slower, but whole.
  if (await hadQuestions()) await keepQuestions(cache);
  await keep("index.html");
  await tellTabs();
}

async function takeOver() {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
  await self.clients.claim();
  await tellTabs();
}

async function answer(event, name) {
  const kept = await caches.match(name, {...ANY_ENCODING, cacheName: CACHE}).catch(() => null);
  if (kept) return kept;
  if (name === RELEASE.questions) return keepQuestions(await caches.open(CACHE));
  // The browser has dropped the cache but kept this worker.
  if (name === "index.html") event.waitUntil(keepFiles().catch(() => null));
  return fetch(event.request);
}

self.addEventListener("install", (event) => event.waitUntil(keepFiles()));

self.addEventListener("activate", (event) => event.waitUntil(takeOver()));

self.addEventListener("message", (event) => {
  if (event.data === "take-over") self.skipWaiting();
});

self.addEventListener("fetch", (event) => {
  const address = event.request.url.split(/[?#]/)[0];
  const scope = self.registration.scope;
  const name = address.slice(scope.length) || "index.html";
  if (event.request.method === "GET" && address.startsWith(scope) && Object.hasOwn(RELEASE.files, name)) {
    event.respondWith(answer(event, name));
  }
});

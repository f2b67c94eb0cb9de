// Sets Brython up to run the bundle. This leans on Brython's internals, which is why its version is pinned.
(function ($B, grieta) {
  "use strict";

  const namespace = {__name__: "__main__"};
  const rootFrame = ["__main__", namespace, "__main__", namespace];
  Object.assign(rootFrame, {ob_type: $B.frame, __file__: "__main__", $lineno: 1, $f_trace: $B.builtins.None});
  const rootFrames = {prev: null, frame: rootFrame, count: 1};

  // Brython keeps one global stack of Python frames, and `await` upsets it in two ways. When the awaited coroutine
  // fails, the waiting one resumes on the wrong stack, where `raise` and `import` break. And what a coroutine
  // leaves there is never dropped, so that after some hundreds of saves every call ends in RecursionError.
  function mendAwait() {
    const toPromise = $B.promise;
    const clear = () => { $B.frame_obj = rootFrames; };
    $B.promise = (awaited) => {
      const frames = $B.frame_obj;
      const restore = () => {
        $B.frame_obj = frames;
        queueMicrotask(clear);
      };
      const promise = Promise.resolve(toPromise(awaited));
      promise.then(restore, restore); // Registered just before the `await`, so it runs just before it resumes.
      return promise;
    };
  }

  // Brython keeps a dict's keys as properties, beside its own. In JSON, such a name gets an invisible first letter
  // on its way in, as a key or as a value (an id becomes a key), and loses it on its way out.
  grieta.hideNames = (json) => json.replace(/"(ob_type|__\w+__|\$\w+)"/g, '"\u2060$1"');
  grieta.showNames = (json) => json.replace(/"\u2060(ob_type|__\w+__|\$\w+)"/g, '"$1"');

  grieta.routeTapped = (event) => {
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey);
    return isPlain && event.target.closest("a[href^='#/']")?.getAttribute("href") || "";
  };

  // Heard here, since a call into Python would delay every touch and key.
  let touchedAt = -Infinity;
  for (const kind of ["pointerdown", "pointerup", "keydown"]) addEventListener(kind, () => { touchedAt = performance.now(); }, true);
  grieta.sinceTouch = () => Math.min(Math.round(performance.now() - touchedAt), 60000);

  // A hidden page paints nothing, and its timers still run.
  grieta.afterPaint = (action) => {
    if (document.hidden) setTimeout(action);
    else requestAnimationFrame(() => setTimeout(action));
  };

  grieta.extend = (modules) => {
    const files = {};
    for (const [name, [source, isPackage]] of Object.entries(modules)) {
      files[name] = isPackage ? [".py", source, [], 1] : [".py", source, []];
    }
    $B.loadBrythonPackage(files);
    for (const name in modules) $B.file_cache[name] = modules[name][0]; // For tracebacks.
  };

  function loadModules() {
    grieta.extend(grieta.modules);
    // Where the service worker has compiled a module, Brython is handed a call to it instead.
    const compile = $B.py2js;
    $B.py2js = (source, module, name, scope) => {
      if (!grieta.compiled?.[name]) {
        const tree = compile(source, module, name, scope);
        return {...tree, to_js: () => grieta.trim(tree.to_js(), source.src ?? source)};
      }
      return {imports: {}, to_js: () => `var locals_${$B.scope_name(name)} = GRIETA.compiled["${name}"]();\n`};
    };
  }

  grieta.run = (onError) => {
    const showError = $B.show_error;
    $B.show_error = (error) => {
      showError(error);
      onError($B.error_trace($B.exception(error)).trim().split("\n").pop());
    };
    mendAwait();
    loadModules();
    Object.assign($B.brython_options, {static_stdlib_import: false, indexeddb: false});
    $B.$options = $B.parse_options({});
    $B.frame_obj = rootFrames;
    try {
      $B.import("client.main");
    } catch (error) {
      $B.show_error(error);
    }
  };
})(window.__BRYTHON__, window.GRIETA);

// Starts client.main. Written in old JavaScript, so that a browser too old for Brython can still be told so.
(function () {
  "use strict";

  function show(id) {
    if (window.GRIETA_LAST_LIST) window.GRIETA_LAST_LIST.remove();
    document.getElementById("boot-loading").hidden = true;
    document.getElementById(id).hidden = false;
  }

  function fail(reason) {
    if (!document.getElementById("boot")) return; // The app has drawn its first screen.
    show("boot-failed");
    document.getElementById("boot-reason").textContent = reason;
    document.getElementById("boot-retry").onclick = retry;
  }

  // Reloads into the waiting version, if there is one. It lives here so that it can mend an app that does not start.
  function restart() {
    var workers = navigator.serviceWorker;
    var reload = function () { location.reload(); };
    if (!workers) return reload();
    workers.getRegistration().then(function (registration) {
      if (!registration || !registration.waiting) return reload();
      workers.addEventListener("controllerchange", reload);
      registration.waiting.postMessage("take-over");
    }, reload);
  }

  // A start that failed may be the fault of this version, so fetch any newer one first.
  function retry() {
    if (!navigator.serviceWorker) return restart();
    this.disabled = true;
    setTimeout(restart, 60000);
    navigator.serviceWorker.getRegistration().then(function (registration) {
      return registration.update();
    }).then(function (registration) {
      if (registration.installing) registration.installing.onstatechange = restart;
      else restart();
    }).catch(restart);
  }

  function register() {
    if (navigator.serviceWorker) navigator.serviceWorker.register("service-worker.js").catch(function () {});
  }

  if (!Object.hasOwn || !Array.prototype.toReversed) return show("boot-old-browser");
  // After loading, so that the worker finds the files in the HTTP cache instead of fetching them twice.
  addEventListener("load", register);
  if (!window.GRIETA || !window.GRIETA.run || !window.brython) return fail("");
  window.GRIETA.restart = restart;
  window.GRIETA.run(fail);
})();

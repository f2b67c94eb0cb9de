// Shows the list of surveys as it was last drawn, while Python starts. Its links work as they are. A button with a
// data-action is pressed for real once the app runs, and the others are disabled. Old JavaScript, as in boot.js.
(function () {
  "use strict";

  var KEY = "grieta.last_list";
  var app = document.getElementById("app");
  var boot = document.getElementById("boot");
  var shown, wanted;

  function show(html) {
    shown = document.createElement("div");
    shown.innerHTML = html;
    shown.addEventListener("click", function (event) {
      var target = event.target.closest("a, button");
      if (!target) return;
      wanted = target.dataset.action;
      target.classList.add("waiting");
    });
    boot.hidden = true;
    app.appendChild(shown);
    performance.mark("grieta-list");
  }

  window.GRIETA_LAST_LIST = {
    // Whether work is saved and sent is for the running app alone to say.
    keep: function () {
      var copy = app.cloneNode(true);
      copy.querySelectorAll(".chip, .alarm, .notices, .toast").forEach(function (node) { node.replaceChildren(); });
      copy.querySelectorAll("input, button:not([data-action])").forEach(function (node) { node.disabled = true; });
      copy.querySelectorAll("[id]").forEach(function (node) { node.removeAttribute("id"); });
      copy.querySelectorAll(".rows > :nth-child(n+16)").forEach(function (node) { node.remove(); });
      try { localStorage.setItem(KEY, document.documentElement.dataset.version + copy.innerHTML); } catch (full) {}
    },
    forget: function () {
      try { localStorage.removeItem(KEY); } catch (refused) {}
    },
    remove: function () {
      if (shown) shown.remove();
      boot.hidden = false;
    },
    replay: function () {
      var button = wanted && app.querySelector('[data-action="' + wanted + '"]');
      if (button) button.click();
    }
  };

  try {
    var kept = localStorage.getItem(KEY) || "";
    var version = document.documentElement.dataset.version;
    var isAtTheList = !location.search && (location.hash || "#/") === "#/";
    if (isAtTheList && kept.indexOf(version) === 0) show(kept.slice(version.length));
  } catch (refused) {}
})();

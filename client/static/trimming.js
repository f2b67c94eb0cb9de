// Takes out of Brython's JavaScript what only a debugger would use, which halves what a tablet has to parse.
// It runs wherever Python is compiled: in the service worker, and in the page on a first visit.
self.GRIETA.trim = (code) => {
  "use strict";

  const unused = [
    /^ +/gm,
    /^frame\.positions = \[.*\]$/gm, // The columns that a traceback underlines.
    /^\$B\.js_this = this$/gm, // For javascript.this().
    /^Object\.defineProperty\(locals, '\w+', \{get: .*$/gm, // A closure's outer names, for locals().
  ];
  if (!code.includes("_b_.super")) unused.push(/^locals\.ob_type = +locals\.__class__ = .*$/gm);
  return unused.reduce((rest, pattern) => rest.replace(pattern, ""), code)
    .replace(/^\$B\.set_lineno\(frame, (\d+)\);?$/gm, "frame.$lineno=$1;")
    .replace(/^((?:\} ?else )?(?:if|while) ?\()\$B\.set_lineno\(frame, (\d+)\) &&/gm, "$1(frame.$lineno=$2) &&")
    // A direct call, where Brython's would pass the arguments through two more functions.
    .replace(/\$B\.\$call_with_position\(([\w.$]+), \d+(?:, |(?=\)))/g, "$B.callable($1)(");
};

// Takes out of Brython's JavaScript what only a debugger would use, which halves what a tablet has to parse.
// It runs wherever Python is compiled: in the service worker, and in the page on a first visit.
self.GRIETA.trim = (code, source) => {
  "use strict";

  const unused = [
    /^ +/gm,
    /^frame\.positions = \[.*\]$/gm, // The columns that a traceback underlines.
  ];
  // The rest is cut only from a module whose Python has no way to read it.
  if (!/\bthis\(|import .*\bthis\b/.test(source)) unused.push(/^\$B\.js_this = this$/gm);
  if (!/\b(locals|vars|dir|eval|exec)\b/.test(source)) {
    unused.push(/^Object\.defineProperty\(locals, '\w+', \{get: .*$/gm); // A closure's outer names.
  }
  if (!/\b(super|__class__)\b/.test(source)) unused.push(/^locals\.ob_type = +locals\.__class__ = .*$/gm);
  return unused.reduce((rest, pattern) => rest.replace(pattern, ""), code)
    .replace(/^\$B\.set_lineno\(frame, (\d+)\);?$/gm, "frame.$lineno=$1;")
    .replace(/^((?:\} ?else )?(?:if|while) ?\()\$B\.set_lineno\(frame, (\d+)\) &&/gm, "$1(frame.$lineno=$2) &&")
    // A direct call, where Brython's would pass the arguments through two more functions.
    .replace(/\$B\.\$call_with_position\(([\w.$]+), \d+(?:, |(?=\)))/g, "$B.callable($1)(");
};

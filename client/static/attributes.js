// Shortcuts, as in shortcuts.js, for reading and setting attributes and for calling functions and methods.
(function ($B) {
  "use strict";

  const python = $B.builtins;
  const {None} = python;
  const {DICT, OB_TYPE, NULL, DOMNode, $call, $getattr, call_attr, $setattr1, jsobj2pyobj, pyobj2jsobj} = $B;
  const {hasOwn} = Object;
  // Taken once: each reading of these is a call into the browser.
  const {window, location, history, Node} = self;

  // A node's class is looked up by its tag name whenever it is touched, and the app never asks for it.
  Node.prototype[OB_TYPE] = DOMNode;
  // Brython's search of the window for its class goes through every node with a name.
  const classOf = $B.get_class;
  const WINDOW = classOf(window);
  $B.get_class = (object) => object === window ? WINDOW : classOf(object);

  const isInstance = (object) => object?.ob_type?.ob_type === python.type && !object.ob_type.tp_funcs
    && object.ob_type.$getattribute === python.object.tp_getattro && object[DICT] !== undefined;

  function inClass(kind, name) {
    const bases = kind.tp_mro;
    for (let at = 0; at < bases.length; at++) if (hasOwn(bases[at][DICT], name)) return bases[at][DICT][name];
    return NULL;
  }

  // The names to which Brython gives a meaning of its own on a node.
  const OWN_TO_BRYTHON = new Set([
    "attrs", "x", "y", "headers", "addEventListener", "removeEventListener", "closest", "query",
    ...Object.keys(DOMNode.tp_funcs).map((name) => name.replace(/_[gs]et$/, "")),
  ]);
  const isOfNode = (object, name) => object instanceof Node && !OWN_TO_BRYTHON.has(name);
  const isOfBrowser = (object) => object === window || object === location || object === history;
  const toScript = (value) => typeof value === "string" || value instanceof Node ? value : pyobj2jsobj(value);
  const hasKeywords = (values) => values[values.length - 1]?.$kw !== undefined;

  $B.$getattr_pep657 = (object, name) => {
    if (isOfBrowser(object) || isOfNode(object, name)) {
      const value = object[name];
      if (value !== undefined && typeof value !== "function") return jsobj2pyobj(value);
    } else if (isInstance(object)) {
      if (hasOwn(object[DICT], name)) return object[DICT][name];
      const found = inClass(object.ob_type, name);
      if (found?.ob_type === python.property) return found.prop_get(object);
      if (found === None || (typeof found !== "object" && typeof found !== "function")) return found;
    } else if (object?.ob_type === $B.module && hasOwn(object[DICT], name)) {
      return object[DICT][name];
    }
    return $getattr(object, name);
  };

  // Brython's way with a node first lists every property that it inherits, only to warn of read-only ones.
  $B.$setattr1 = (object, name, value) => {
    if (value === undefined) $setattr1(object, name, value);
    else if (isOfNode(object, name)) object[name] = toScript(value);
    else if (!isInstance(object) || object.ob_type.tp_setattro !== python.object.tp_setattro) $setattr1(object, name, value);
    else if (hasOwn(object[DICT], name) || inClass(object.ob_type, name) === NULL) object[DICT][name] = value;
    else $setattr1(object, name, value);
  };

  $B.callable = (target) => {
    if (typeof target === "function" && !target.$in_js_module) return target;
    if (target?.ob_type === $B.method && target.im_func.ob_type === $B.function) return target.im_func.bind(null, target.im_self);
    return (...values) => $call(target, ...values);
  };
  $B.$call_with_position = (target, _position, ...values) => $B.callable(target)(...values);

  function callBrowser(object, name, values) {
    try {
      return jsobj2pyobj(object[name](...values.map(toScript)));
    } catch (error) {
      throw $B.exception(error);
    }
  }

  $B.call_attr = (object, name, position, ...values) => {
    if (object instanceof String || typeof object === "string") {
      const result = hasOwn($B.textMethods, name) ? $B.textMethods[name](object, ...values) : undefined;
      if (result !== undefined) return result;
    } else if (isOfBrowser(object)) {
      if (typeof object[name] === "function" && !hasKeywords(values)) return callBrowser(object, name, values);
    } else if (isOfNode(object, name)) {
      if (typeof object[name] === "function" && !hasKeywords(values)) return callBrowser(object, name, values) ?? None;
    } else if (isInstance(object)) {
      if (hasOwn(object[DICT], name)) return $B.callable(object[DICT][name])(...values);
      const found = inClass(object.ob_type, name);
      if (found?.ob_type === $B.function) return found(object, ...values);
    } else if (object?.ob_type === $B.module && hasOwn(object[DICT], name)) {
      return $B.callable(object[DICT][name])(...values);
    } else if (name === "get" && object?.[OB_TYPE] === python.dict && typeof values[0] === "string" && !hasKeywords(values)) {
      // Brython raises and catches a KeyError for every key that is absent.
      return hasOwn(object, values[0]) ? object[values[0]] : values.length > 1 ? values[1] : None;
    }
    return call_attr(object, name, position, ...values);
  };

  const {resolve_in_scopes} = $B;
  $B.resolve_in_scopes = (name, scopes, position) => {
    for (let at = 0; at < scopes.length; at++) if (hasOwn(scopes[at], name)) return scopes[at][name];
    return resolve_in_scopes(name, scopes, position);
  };
})(self.__BRYTHON__);

// Quicker ways to the same results, for the places where Brython spends most of a tap.
// The app runs without this file. Like runtime.js, it leans on the pinned version's internals.
(function ($B) {
  "use strict";

  const python = $B.builtins;

  // Only lists, tuples and ranges end a loop without raising StopIteration, which costs as much as a hundred steps.
  function stepThrough(iterable) {
    const iterator = $B.$iter(iterable);
    const advance = $B.get_class(iterator).tp_iternext;
    return {[Symbol.iterator]() { return this; }, next: () => advance(iterator).next()};
  }
  for (const kind of [python.dict, $B.dict_items, $B.dict_values, $B.dict_keys, python.enumerate, python.zip, python.set, python.str]) {
    kind[$B.FAST_ITER] = stepThrough;
  }

  // dict.get() raises and catches a KeyError for every key that is absent.
  const get = python.dict.tp_funcs.get;
  const quickGet = (dict, key, otherwise = python.None) => {
    if (typeof key !== "string" || otherwise?.$kw || $B.get_class(dict) !== python.dict) return get(dict, key, otherwise);
    return $B.str_dict_get(dict, key, otherwise);
  };
  python.dict.tp_funcs.get = Object.assign(quickGet, get);

  // A node's class is looked up by its tag name whenever it is touched, and the app never asks for it.
  Node.prototype[$B.OB_TYPE] = $B.DOMNode;

  // Setting a node's property first lists every property that it inherits, only to warn of read-only ones.
  const setProperty = $B.DOMNode.tp_setattro;
  $B.DOMNode.tp_setattro = (node, name, value) => {
    if (value === $B.NULL || $B.DOMNode.tp_funcs[`${name}_set`]) return setProperty(node, name, value);
    node[name] = $B.pyobj2jsobj(value);
    return python.None;
  };

  // Before it answers no, isinstance() looks for a metaclass's hook, which a plain class cannot have.
  const isInstance = $B.$isinstance;
  $B.$isinstance = (object, kind) => {
    if (kind?.ob_type === python.tuple) return kind.some((each) => $B.$isinstance(object, each));
    if (kind?.ob_type !== python.type) return isInstance(object, kind);
    const own = $B.get_class(object);
    return own === kind || Boolean($B.get_mro(own)?.includes(kind));
  };

  // Each of the rest answers the commonest cases itself, and leaves all others to Brython.
  const isSequence = (value) => value?.ob_type === python.list || value?.ob_type === python.tuple;
  const isText = (value) => typeof value === "string";
  const numberIn = (value) => typeof value === "number" ? value : value?.ob_type === python.float ? value.value : NaN;
  const COMPARISONS = {
    __eq__: (x, y) => x === y, __ne__: (x, y) => x !== y,
    __lt__: (x, y) => x < y, __le__: (x, y) => x <= y, __gt__: (x, y) => x > y, __ge__: (x, y) => x >= y,
  };
  const NODE_METHODS = new Set(["append", "prepend", "before", "replaceChildren", "setAttribute", "removeAttribute"]);
  const {rich_comp, $is_member, $bool, $getattr, call_attr, unpacker} = $B;

  $B.rich_comp = (operation, x, y) => {
    const [left, right] = [numberIn(x), numberIn(y)];
    if (left === left && right === right) return COMPARISONS[operation](left, right);
    const arePlain = (isText(x) || x === python.None) && (isText(y) || y === python.None);
    return arePlain && (operation === "__eq__" || operation === "__ne__") ? COMPARISONS[operation](x, y) : rich_comp(operation, x, y);
  };

  $B.$is_member = (item, holder) => {
    if (isSequence(holder)) return holder.some((each) => each === item || $B.rich_comp("__eq__", each, item) === true);
    const isPlain = isText(item) && $B.get_class(holder) === python.dict;
    return isPlain ? python.dict.$contains(holder, item) : $is_member(item, holder);
  };

  $B.$bool = (value, asClass) => {
    if (value === true || value === false) return value;
    if (value === python.None) return false;
    if (isSequence(value)) return value.length > 0;
    return value?.ob_type === python.float ? value.value !== 0 : $bool(value, asClass);
  };

  $B.$getattr = (object, name, otherwise) => {
    const own = object?.[$B.DICT];
    const isOwn = own && Object.hasOwn(own, name) && object.ob_type?.$getattribute === python.object.tp_getattro;
    return isOwn && !object.ob_type.tp_funcs ? own[name] : $getattr(object, name, otherwise);
  };

  $B.call_attr = (object, name, position, ...values) => {
    if (!(NODE_METHODS.has(name) && object instanceof Element && values.every((each) => isText(each) || each instanceof Node))) {
      return call_attr(object, name, position, ...values);
    }
    object[name](...values);
    return python.None;
  };

  $B.unpacker = (values, count, hasStar, ...more) => {
    if (hasStar || !isSequence(values) || values.length !== count) return unpacker(values, count, hasStar, ...more);
    const copy = values.slice();
    let at = 0;
    return {read_one: () => copy[at++]};
  };

  const spread = python.list.$unpack;
  python.list.$unpack = (values) => isSequence(values) ? $B.$list(values.slice()) : spread(values);

  const length = python.len;
  python.len = Object.assign((...values) => values.length === 1 && isSequence(values[0]) ? values[0].length : length(...values), length);
})(window.__BRYTHON__);

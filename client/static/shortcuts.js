// Quicker ways to the same results, for the places where Brython spends most of a tap.
// Like runtime.js, it leans on the pinned version's internals.
(function ($B) {
  "use strict";

  const python = $B.builtins;
  const {Node} = window;

  // Only lists, tuples and ranges end a loop without raising StopIteration, which costs as much as a hundred steps.
  function stepThrough(iterable) {
    const iterator = $B.$iter(iterable);
    const advance = $B.get_class(iterator).tp_iternext;
    return {[Symbol.iterator]() { return this; }, next: () => advance(iterator).next()};
  }
  for (const kind of [python.dict, $B.dict_items, $B.dict_values, $B.dict_keys, python.zip, python.set, python.str, python.reversed]) {
    kind[$B.FAST_ITER] = stepThrough;
  }
  python.enumerate[$B.FAST_ITER] = (counted) => ({
    [Symbol.iterator]() { return this; },
    next() {
      const step = counted.it.next();
      return step.done ? step : {done: false, value: $B.fast_tuple([counted.counter++, step.value])};
    },
  });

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
  // Python counts an emoji as one letter and JavaScript as two.
  const isSimpleText = (value) => isText(value) && !/[\ud800-\udfff]/.test(value);
  const isDict = (value) => value?.[$B.OB_TYPE] === python.dict && !value[$B.JSOBJ];
  const numberIn = (value) => typeof value === "number" ? value : value?.ob_type === python.float ? value.value : NaN;
  const COMPARISONS = {
    __eq__: (x, y) => x === y, __ne__: (x, y) => x !== y,
    __lt__: (x, y) => x < y, __le__: (x, y) => x <= y, __gt__: (x, y) => x > y, __ge__: (x, y) => x >= y,
  };
  const {rich_comp, rich_op, $is, $is_member, $bool, $getitem, getitem_slice, make_js_iterator, unpacker} = $B;

  // `quick` gets a built-in function's arguments, and gives `undefined` for a case that it leaves to Brython.
  function quicken(name, quick) {
    const slow = python[name];
    python[name] = Object.assign((...values) => quick(values) ?? slow(...values), slow);
  }

  $B.rich_comp = (operation, x, y) => {
    const [left, right] = [numberIn(x), numberIn(y)];
    if (left === left && right === right) return COMPARISONS[operation](left, right);
    const arePlain = (isText(x) || x === python.None) && (isText(y) || y === python.None);
    if (operation !== "__eq__" && operation !== "__ne__") return rich_comp(operation, x, y);
    if (arePlain) return COMPARISONS[operation](x, y);
    if (!isSequence(x) || x.ob_type !== y?.ob_type) return rich_comp(operation, x, y);
    const areSame = x.length === y.length && x.every((each, at) => each === y[at] || $B.rich_comp("__eq__", each, y[at]) === true);
    return areSame === (operation === "__eq__");
  };

  const ARITHMETIC = {__add__: (x, y) => x + y, __sub__: (x, y) => x - y, __mul__: (x, y) => x * y};
  $B.rich_op = (operation, x, y, position) => {
    const value = ARITHMETIC[operation]?.(numberIn(x), numberIn(y)) ?? NaN;
    if (typeof x === "number" && typeof y === "number") return Number.isSafeInteger(value) ? value + 0 : rich_op(operation, x, y, position);
    return value === value ? $B.fast_float(value) : rich_op(operation, x, y, position);
  };

  for (const [name, beats] of [["min", COMPARISONS.__lt__], ["max", COMPARISONS.__gt__]]) {
    quicken(name, (values) => {
      const numbers = values.length === 1 ? values[0] : values;
      if (!Array.isArray(numbers) || !numbers.length || numbers.some((each) => Number.isNaN(numberIn(each)))) return undefined;
      return numbers.reduce((best, each) => beats(numberIn(each), numberIn(best)) ? each : best);
    });
  }
  quicken("abs", ([x]) => typeof x === "number" ? Math.abs(x) : x?.ob_type === python.float ? $B.fast_float(Math.abs(x.value)) : undefined);
  quicken("len", (values) => values.length === 1 && (isSequence(values[0]) || isSimpleText(values[0])) ? values[0].length : undefined);
  quicken("isinstance", (values) => values.length === 2 && !values[1]?.$kw ? $B.$isinstance(values[0], values[1]) : undefined);
  // Besides being slow, Brython's own all() answers True when its argument raises an error.
  quicken("all", ([values]) => {
    for (const each of $B.make_js_iterator(values)) if (!$B.$bool(each)) return false;
    return true;
  });

  $B.$is = (x, y) => y === python.None ? x === y : $is(x, y);

  $B.$is_member = (item, holder) => {
    if (isSequence(holder)) return holder.some((each) => each === item || $B.rich_comp("__eq__", each, item) === true);
    if (isText(item) && isText(holder)) return holder.includes(item);
    return isText(item) && isDict(holder) ? python.dict.$contains(holder, item) : $is_member(item, holder);
  };

  $B.$bool = (value, asClass) => {
    if (value === true || value === false) return value;
    if (value === python.None) return false;
    if (isText(value) || isSequence(value)) return value.length > 0;
    if (value instanceof Node || value?.ob_type === $B.function) return true;
    if (isDict(value)) for (const _key in value) return true;
    return value?.ob_type === python.float ? value.value !== 0 : $bool(value, asClass);
  };

  $B.$getitem = (holder, key, position) => {
    if (isText(key) && isDict(holder) && Object.hasOwn(holder, key)) return holder[key];
    const item = typeof key === "number" && isSequence(holder) ? holder.at(key) : undefined;
    return item === undefined ? $getitem(holder, key, position) : item;
  };

  const isBound = (value) => value === python.None || typeof value === "number";
  const makeSlice = python.slice.$fast_slice;
  python.slice.$fast_slice = (start, stop, step) => (
    isBound(start) && isBound(stop) && step === python.None ? {ob_type: python.slice, start, stop, step} : makeSlice(start, stop, step));

  $B.getitem_slice = (holder, slice, position) => {
    const {start, stop, step} = slice;
    const isPlain = isBound(start) && isBound(stop) && step === python.None && (isSequence(holder) || isSimpleText(holder));
    if (!isPlain) return getitem_slice(holder, slice, position);
    const part = holder.slice(start === python.None ? 0 : start, stop === python.None ? holder.length : stop);
    if (!isText(part)) part.ob_type = holder.ob_type;
    return part;
  };

  $B.make_js_iterator = (values, frame, line) => isSequence(values) ? values.values() : make_js_iterator(values, frame, line);

  // Of str, for attributes.js. Each gives `undefined` for a case that it leaves to Brython.
  const allSimple = (texts, count) => texts.length === count && texts.every(isSimpleText);
  $B.textMethods = {
    // Brython's counts an emoji in what it joined as two letters.
    join: (between, parts) => isSequence(parts) && parts.every($B.is_str) ? $B.String(parts.join(`${between}`)) : undefined,
    startswith: (...texts) => allSimple(texts, 2) ? texts[0].startsWith(texts[1]) : undefined,
    replace: (...texts) => allSimple(texts, 3) && texts[1] ? texts[0].split(texts[1]).join(texts[2]) : undefined,
    split: (...texts) => allSimple(texts, 2) && texts[1] ? $B.$list(texts[0].split(texts[1])) : undefined,
    // Brython's cuts a text with an emoji in the wrong place.
    partition(text, mark) {
      if (!isText(mark) || !mark) return undefined;
      const at = text.indexOf(mark);
      return $B.fast_tuple((at < 0 ? [`${text}`, "", ""] : [text.slice(0, at), mark, text.slice(at + mark.length)]).map($B.String));
    },
    strip: (...texts) => allSimple(texts, 1) ? texts[0].trim() : undefined,
    rstrip: (...texts) => allSimple(texts, 2) && texts[1].length === 1 && !texts[0].endsWith(texts[1]) ? texts[0] : undefined,
  };

  const {surrogates} = $B;
  $B.surrogates = (text) => isSimpleText(text) ? [] : surrogates(text);

  // Brython's JSON.parse() looks at every value twice more, in case it is an integer too long for JavaScript.
  const json = $B.imported.javascript[$B.DICT].JSON[$B.DICT];
  const parse = json.parse;
  function toPython(value) {
    if (Array.isArray(value)) return $B.$list(value.map(toPython));
    if (typeof value !== "object" || value === null) return $B.structuredclone2pyobj(value);
    const record = $B.empty_dict();
    for (const key in value) python.dict.$setitem(record, key, toPython(value[key]));
    return record;
  }
  json.parse = Object.assign((text) => /(^|[^.\w"])\d{16}/.test(text) ? parse(text) : toPython(JSON.parse(text)), parse);

  const toText = python.str.$factory;
  python.str.$factory = (...values) => {
    const isPlain = values.length === 1 && (isText(values[0]) || Number.isSafeInteger(values[0]));
    return isPlain ? `${values[0]}` : toText(...values);
  };

  $B.unpacker = (values, count, hasStar, ...more) => {
    if (hasStar || !isSequence(values) || values.length !== count) return unpacker(values, count, hasStar, ...more);
    const copy = values.slice();
    let at = 0;
    return {read_one: () => copy[at++]};
  };

  const spread = python.list.$unpack;
  python.list.$unpack = (values) => isSequence(values) ? $B.$list(values.slice()) : spread(values);
})(window.__BRYTHON__);

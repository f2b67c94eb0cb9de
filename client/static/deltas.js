// A port of server/store/deltas.py, which gives the format. Texts go in and out, since turning a large survey
// into Python objects would stall typing.
(function (grieta) {
  "use strict";

  const isObject = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
  const idOf = (item) => isObject(item) && typeof item.id === "string" ? item.id : "";
  const differ = (one, other) => JSON.stringify(one) !== JSON.stringify(other);

  function make(old, now) {
    if (isObject(old) && isObject(now)) {
      const before = new Map(Object.entries(old));
      const changed = Object.entries(now).filter(([key, value]) => differ(before.get(key), value));
      const gone = [...before.keys()].filter((key) => !Object.hasOwn(now, key)).map((key) => [key, null]);
      return {keys: Object.fromEntries([...changed.map(([key, value]) => [key, make(before.get(key), value)]), ...gone])};
    }
    if (!(Array.isArray(old) && Array.isArray(now) && now.length && now.every(idOf))) return {"=": now};
    const places = new Map(old.map((item, at) => [idOf(item), at]));
    const items = [];
    for (const item of now) {
      const at = places.get(item.id);
      places.delete(item.id);
      if (at === undefined) items.push({"=": item});
      else if (differ(old[at], item)) items.push([at, make(old[at], item)]);
      else if (items.at(-1)?.[1] === at) items.at(-1)[1] += 1;
      else items.push([at, at + 1]);
    }
    return {items};
  }

  function apply(old, delta) {
    if (Object.hasOwn(delta, "=")) return delta["="];
    if (delta.items) {
      return delta.items.flatMap((part) => {
        if (!Array.isArray(part)) return [part["="]];
        return isObject(part[1]) ? [apply(old[part[0]], part[1])] : old.slice(...part);
      });
    }
    const now = new Map(Object.entries(old));
    for (const [key, part] of Object.entries(delta.keys)) {
      if (part === null) now.delete(key);
      else now.set(key, apply(now.get(key), part));
    }
    return Object.fromEntries(now);
  }

  function canonical(value) {
    if (Array.isArray(value)) return `[${value.map(canonical)}]`;
    if (!isObject(value)) return JSON.stringify(value);
    return `{${Object.keys(value).sort().map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)}}`;
  }

  grieta.makeDelta = (old, now) => JSON.stringify(make(JSON.parse(old), JSON.parse(now)));

  grieta.applyDelta = (old, delta) => {
    try {
      return JSON.stringify(apply(JSON.parse(old), JSON.parse(delta)));
    } catch {
      return "";
    }
  };

  grieta.canonicalBytes = (text) => new TextEncoder().encode(canonical(JSON.parse(text)));
})(window.GRIETA);

// A ZIP member's CRC-32. Python would take minutes over a day's photos.
(function (grieta) {
  "use strict";

  let table;
  grieta.crc32 = (buffer) => {
    table ??= Int32Array.from({length: 256}, (_zero, entry) => {
      for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
      return entry;
    });
    const bytes = new Uint8Array(buffer);
    let crc = -1;
    for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 0xff];
    return ~crc >>> 0;
  };
})(window.GRIETA);

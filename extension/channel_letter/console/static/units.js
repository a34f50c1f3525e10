// The shop's unit. The server speaks in mm; only what is shown is turned into inches.

const MM_PER_INCH = 25.4;
export let unit = "mm";

export function setUnit(chosen) {
  unit = chosen ?? unit;
}

export const inUnit = (mm) => (unit === "in" ? mm / MM_PER_INCH : mm);
export const toMm = (length) => (unit === "in" ? length * MM_PER_INCH : length);
export const shortLength = (mm) => inUnit(mm).toFixed(unit === "in" ? 1 : 0);

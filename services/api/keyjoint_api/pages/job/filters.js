// The table's view: its filters, order and page. It lives in the address, so that a link or Back restores it.

const LABELS = ["verdict", "storey", "kind", "joint_type", "failure_mode", "warning", "open_point", "id", "id_contains", "detail"];
const FILTERS = [...LABELS, "joint_index", "governing", "over", "up_to"];

/** Joins warnings of which a row must have one. */
export const EITHER = " or ";

export function viewInAddress() {
  const given = [...new URLSearchParams(location.search)];
  return Object.fromEntries(given.filter(([name]) => [...FILTERS, "sort", "page"].includes(name)));
}

export const isFiltered = (view) => FILTERS.some((name) => name in view);

/** The API's lower limit includes its value, and a bin's does not. */
function justAbove(number) {
  const floats = Float64Array.of(number);
  new BigUint64Array(floats.buffer)[0] += 1n;
  return floats[0];
}

export function apiFilters({ over, up_to: upTo, sort, page, warning, ...others }) {
  return {
    ...others,
    ...(warning !== undefined && { warning: warning.split(EITHER) }),
    ...(over !== undefined && { min_utilisation: justAbove(Number(over)) }),
    ...(upTo !== undefined && { max_utilisation: upTo }),
  };
}

export function rangeInWords({ over, up_to: upTo }) {
  const limits = [over !== undefined && `over ${over}`, upTo !== undefined && `up to ${upTo}`].filter(Boolean);
  return limits.length ? `Utilisation ${limits.join(", ")}` : null;
}

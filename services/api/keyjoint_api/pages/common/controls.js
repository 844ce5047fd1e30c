// What the pages call a job's files and options. The service's messages know them by the command's flags.

export const FILE_LABELS = { schedule: "Joint schedule", forces: "Forces", model: "Model", setup: "Setup" };
export const OPTIONS_HEADING = "Method and options";
export const OPTION_LABELS = {
  basis: "Concrete classes",
  alpha_cc: ["α", "cc"],
  alpha_ct: ["α", "ct"],
  gamma_c: ["γ", "c"],
  gamma_model: ["γ", "model"],
  k_tc: ["k", "tc"],
  alpha_lcc: ["α", "lcc"],
  alpha_lct: ["α", "lct"],
  factored: "The load cases are design forces",
  axial_positive: "A positive axial force is",
  type_methods: "Joint types add their own methods",
  dynamic: "Dynamic load",
  fixes: "Search for fixes",
  decimal: "Decimal separator",
  column_map: "Column map",
  sheet: "Sheet",
  forces_sheet: "Forces sheet",
  encoding: "Encoding",
};
export const LIMIT_LABELS = { max_details: "Most details", same: "Keep the same", max_utilisation: "Highest utilisation", time_limit: "Time limit, s" };

function controlOf(flag, words) {
  const name = words.replaceAll("-", "_");
  if (Object.hasOwn(FILE_LABELS, name)) return `the box “${FILE_LABELS[name]}”`;
  if (Object.hasOwn(LIMIT_LABELS, name)) return `“${LIMIT_LABELS[name]}”`;
  return Object.hasOwn(OPTION_LABELS, name) ? `${OPTIONS_HEADING} › “${[OPTION_LABELS[name]].flat().join("")}”` : flag;
}

export const withControlsNamed = (message) => message.replace(/(?<=^|[ (])--([a-z]+(?:-[a-z]+)*)/g, controlOf);

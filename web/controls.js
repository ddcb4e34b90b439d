// The panel of sliders. Names come from the graph, so they are only ever set as text.

/**
 * @param {HTMLElement} panel
 * @param {Control[]} controls
 * @param {(control: Control, numbers: number[]) => void} change
 */
export function fillPanel(panel, controls, change) {
  /** @type {Map<string, HTMLElement>} */
  const sections = new Map();
  for (const control of controls) {
    const section = sections.get(control.node) ?? panel.appendChild(element("details", element("summary", control.node)));
    sections.set(control.node, section);
    const field = document.createElement("input");
    const read = control.range ? slider(field, control, control.range) : colorPicker(field, control);
    field.setAttribute("aria-label", `${control.node}.${control.input}`);
    field.addEventListener("input", () => change(control, read()));
    const label = section.appendChild(element("label", element("span", control.input), field));
    label.title = control.help;
  }
}

/** @param {HTMLInputElement} field @param {Control} control @param {number[]} range */
function slider(field, { numbers: [start] }, [low, high]) {
  Object.assign(field, { type: "range", step: "any", min: Math.min(low, start), max: Math.max(high, start) });
  field.valueAsNumber = start;
  return () => [field.valueAsNumber];
}

/** A colour that is brighter than white keeps its brightness. @param {HTMLInputElement} field @param {Control} control */
function colorPicker(field, { numbers }) {
  const intensity = Math.max(1, ...numbers);
  /** @param {number} light */
  const encode = (light) => Math.round(255 * (light <= 0.0031308 ? 12.92 * Math.max(light, 0) : 1.055 * light ** (1 / 2.4) - 0.055));
  /** @param {number} level */
  const decode = (level) => (level <= 10 ? level / 255 / 12.92 : ((level / 255 + 0.055) / 1.055) ** 2.4);
  field.type = "color";
  field.value = `#${numbers.map((light) => encode(light / intensity).toString(16).padStart(2, "0")).join("")}`;
  return () => [1, 3, 5].map((at) => intensity * decode(parseInt(field.value.slice(at, at + 2), 16)));
}

/** @param {string} tag @param {(Node | string)[]} children */
function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

// Building the page. Text only ever goes in as text, so no id can become markup.

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) element.setAttribute(name, value);
  for (const child of children.flat(2)) if (child) element.append(child);
  return element;
}

/** `columns` are [heading, class]; `rows` are [attributes, ...cells]. */
export function table(columns, rows) {
  const row = (tag, attributes, cells) =>
    html(
      "tr",
      attributes,
      cells.map((cell, at) => html(tag, { class: columns[at][1] ?? "" }, cell)),
    );
  return html(
    "table",
    {},
    html(
      "thead",
      {},
      row(
        "th",
        {},
        columns.map(([heading]) => heading),
      ),
    ),
    html(
      "tbody",
      {},
      rows.map(([attributes, ...cells]) => row("td", attributes, cells)),
    ),
  );
}

/** Setting the same text anew would cost a layout, and lose a click that is under way. */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

const listed = new WeakMap();

/** Fills a select, unless it has these items already. An option's value is its item's place. */
export function options(select, items, label, prompt) {
  if (listed.get(select) === items) return;
  listed.set(select, items);
  select.replaceChildren(...(prompt ? [html("option", { value: "" }, prompt)] : []));
  items.forEach((item, value) => select.append(html("option", { value }, label(item))));
}

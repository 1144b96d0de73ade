// The explorer. All that comes of the user's program is put on the page as text, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function reveal(item) {
  const panel = item?.closest(".scrolls");
  if (!panel) return;
  const top = item.offsetTop - panel.scrollTop;
  if (top < 0 || top + item.offsetHeight > panel.clientHeight - 8) {
    panel.scrollTop = item.offsetTop - panel.clientHeight / 3;
  }
}

function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    if (actions[event.key](event) === false) return;
    event.preventDefault();
    event.stopPropagation();
  });
}

const clamped = (index, items) => Math.max(0, Math.min(items.length - 1, index));

// ---- Choosing. A phrase is an index into data.phrases, which are [start, end], outermost first.

let chosenPhrase = null;

function contains(outer, inner) {
  if (outer === null || inner === null) return false;
  const [a, b] = [data.phrases[outer], data.phrases[inner]];
  return a[0] <= b[0] && b[1] <= a[1];
}

// A phrase may have no judgment or no instruction of its own. Then the nearest around it stands in.
function nearest(phrase, items) {
  if (items.some((item) => contains(phrase, item.phrase))) return phrase;
  const around = items.map((item) => item.phrase).filter((other) => contains(other, phrase));
  return around.length ? around.reduce((a, b) => Math.max(a, b)) : null;
}

function shade(row, own, phrase) {
  row.classList.toggle("chosen", phrase !== null && own === phrase);
  row.classList.toggle("within", own !== phrase && contains(phrase, own));
}

function choose(phrase, { judgment = null, instruction = null, turn = 0 } = {}) {
  chosenPhrase = phrase;
  shadeSource(phrase);
  shadeDerivation(nearest(phrase, data.judgments), judgment, turn);
  shadeCode(nearest(phrase, data.instructions), instruction);
}

// ---- The source, in pieces that each lie within one innermost phrase

const characters = Array.from(data.source); // offsets count code points, as Python's do
const pieces = [];

function buildSource() {
  const cuts = [...new Set([0, characters.length, ...data.phrases.flat()])].sort((a, b) => a - b);
  const open = [];
  let next = 0;
  for (let i = 0; i + 1 < cuts.length; i++) {
    while (next < data.phrases.length && data.phrases[next][0] <= cuts[i]) open.push(next++);
    while (open.length && data.phrases[open.at(-1)][1] <= cuts[i]) open.pop();
    const phrase = open.at(-1) ?? null;
    const text = characters.slice(cuts[i], cuts[i + 1]).join("");
    const span = element("span", phrase === null ? "faint" : "", text);
    span.addEventListener("click", () => choose(phrase));
    pieces.push({ span, start: cuts[i] });
    byId("source").append(span);
  }
  const move = (by) => () => choose(clamped((chosenPhrase ?? -1) + by, data.phrases));
  if (data.phrases.length) onKeys(byId("source"), { ArrowDown: move(1), ArrowUp: move(-1) });
}

function shadeSource(phrase) {
  const [start, end] = data.phrases[phrase] ?? [0, 0];
  for (const piece of pieces) {
    piece.span.classList.toggle("chosen", start <= piece.start && piece.start < end);
  }
  reveal(byId("source").querySelector(".chosen"));
}

// ---- The derivation: rows in the order that the judgments began, each knowing its parent

const judgments = data.judgments;
let selectedJudgment = null;

function buildDerivation() {
  judgments.forEach((judgment, index) => {
    const parent = judgments[judgment.parent];
    // The next round of a loop is not indented, or a loop would drift to the right.
    judgment.depth = parent ? parent.depth + (judgment.repeats ? 0 : 1) : 0;
    judgment.isOpen = judgment.depth < 3;
    judgment.isLeaf = judgments[index + 1]?.parent !== index;
    judgment.row = judgmentRow(judgment, index);
    byId("derivation").append(judgment.row);
  });
  const move = (by) => () => {
    const shown = judgments.filter((judgment) => !judgment.row.hidden);
    const next = shown[clamped(shown.indexOf(judgments[selectedJudgment]) + by, shown)];
    if (next) chooseJudgment(judgments.indexOf(next));
  };
  const foldSelected = () => selectedJudgment !== null && fold(selectedJudgment);
  onKeys(byId("derivation"), {
    ArrowDown: move(1), ArrowUp: move(-1), Enter: foldSelected, " ": foldSelected,
  });
  refold();
}

function judgmentRow(judgment, index) {
  const handle = element("span", "fold");
  const row = element(
    "div", "row", handle,
    element("span", "rule", judgment.rule),
    judgment.subject,
    element("span", "faint", ` ${judgment.arrow} `),
    element("span", "result", judgment.result),
    element("span", "faint", judgment.omitted ? `  … ${judgment.omitted} left out` : ""),
  );
  row.id = `judgment-${index}`;
  row.role = "treeitem";
  row.ariaLevel = judgment.depth + 1;
  row.style.paddingLeft = `${Math.min(judgment.depth, 60) * 0.8}em`;
  handle.addEventListener("click", () => fold(index));
  row.addEventListener("click", () => chooseJudgment(index));
  return row;
}

function fold(index) {
  judgments[index].isOpen = !judgments[index].isOpen;
  refold();
}

function refold() {
  for (const { row, parent, isOpen, isLeaf } of judgments) {
    row.hidden = parent !== null && (judgments[parent].row.hidden || !judgments[parent].isOpen);
    const sign = isLeaf ? "" : isOpen ? "▾" : "▸";
    if (row.firstChild.textContent === sign) continue;
    row.firstChild.textContent = sign;
    row.ariaExpanded = String(isOpen);
  }
}

const chooseJudgment = (index) => choose(judgments[index].phrase, { judgment: index });

function shadeDerivation(phrase, selected, turn) {
  const own = judgments.flatMap((judgment, index) => {
    const isOutermost = judgments[judgment.parent]?.phrase !== phrase || judgment.repeats;
    return phrase !== null && judgment.phrase === phrase && isOutermost ? [index] : [];
  });
  const inner = judgments.findIndex((judgment) => contains(phrase, judgment.phrase));
  selectedJudgment = selected ?? own[turn] ?? own[0] ?? (inner < 0 ? null : inner);
  judgments.forEach(({ row, phrase: its }, index) => {
    row.classList.toggle("chosen", index === selectedJudgment);
    row.classList.toggle("within", index !== selectedJudgment && phrase !== null && its === phrase);
    row.ariaSelected = String(index === selectedJudgment);
  });
  const judgment = judgments[selectedJudgment];
  byId("contexts").textContent = judgment?.contexts ?? "";
  if (!judgment) return;
  for (let up = judgment.parent; up !== null; up = judgments[up].parent) judgments[up].isOpen = true;
  refold();
  byId("derivation").setAttribute("aria-activedescendant", judgment.row.id);
  reveal(judgment.row);
  byId("derivation").scrollLeft = Math.max(0, judgment.row.firstChild.offsetLeft - 160);
}

// ---- The code

let selectedInstruction = null;

function buildCode() {
  data.instructions.forEach((instruction, index) => {
    const row = element("div", "row", element("span", "address", instruction.address), instruction.text);
    row.id = `instruction-${index}`;
    row.role = "option";
    row.addEventListener("click", () => chooseInstruction(index));
    row.addEventListener("dblclick", () => runTo(index));
    byId("code").append((instruction.row = row));
  });
  const move = (by) => () => chooseInstruction(clamped((selectedInstruction ?? -1) + by, data.instructions));
  if (!data.instructions.length) return;
  onKeys(byId("code"), { ArrowDown: move(1), ArrowUp: move(-1), Enter: () => runTo(selectedInstruction) });
}

const chooseInstruction = (index) => choose(data.instructions[index].phrase, { instruction: index });

function shadeCode(phrase, selected) {
  const first = data.instructions.findIndex((instruction) => contains(phrase, instruction.phrase));
  selectedInstruction = selected ?? (first < 0 ? null : first);
  data.instructions.forEach(({ row, phrase: own }, index) => {
    shade(row, own, phrase);
    row.ariaSelected = String(index === selected);
  });
  const row = data.instructions[selectedInstruction]?.row;
  if (row) byId("code").setAttribute("aria-activedescendant", row.id);
  reveal(row);
}

function runTo(instruction) {
  const runs = data.steps.flatMap((step, index) => (step.instruction === instruction ? [index] : []));
  if (instruction !== null && runs.length) goTo(runs.find((index) => index > position) ?? runs[0]);
}

// ---- The machine

let position = 0;

function cell([label, value], isChanged) {
  const children = label ? [element("small", "", label), value] : [value];
  return element("span", isChanged ? "cell changed" : "cell", ...children);
}

function cellsOf(cells, before = []) {
  const was = new Set(before.map((each) => each.join("\n")));
  return cells.map((each) => cell(each, !was.has(each.join("\n"))));
}

function goTo(index) {
  position = clamped(index, data.steps);
  const step = data.steps[position];
  const before = data.steps[position - 1] ?? step;
  const instruction = data.instructions[step.instruction];
  byId("slider").value = position;
  byId("status").replaceChildren(...statusOf(step, instruction));
  byId("registers").replaceChildren(...cellsOf(step.registers, before.registers));
  drawStack(step.stack, before.stack ?? []);
  drawFrames(step.frames.map((n) => data.frames[n]), before.frames.map((n) => data.frames[n]));
  showOutput(byId("output"), data.output, step.printed, step.ending);
  byId("code").querySelector(".current")?.classList.remove("current");
  instruction?.row.classList.add("current");
  choose(instruction?.phrase ?? null, { instruction: step.instruction, turn: step.turn });
}

function statusOf(step, instruction) {
  const text = instruction ? element("code", "", `${instruction.address}: ${instruction.text}`) : "";
  if (step.ending) return [element("b", "", "The end: "), step.ending, instruction ? ", at " : "", text];
  if (!instruction) return [element("b", "", "Step 0: "), "the initial state"];
  return [element("b", "", `Step ${step.number.toLocaleString("en")}: `), "after ", text];
}

function drawStack(stack, before) {
  byId("stack").hidden = !stack;
  if (!stack) return;
  const cells = stack.map((value, i) => cell(["", value], value !== before[i]));
  byId("stack").replaceChildren(element("span", "faint", stack.length ? "stack\u00a0" : "the stack is empty"), ...cells);
}

function drawFrames(frames, before) {
  const boxes = new Map();
  byId("frames").replaceChildren();
  for (const frame of frames) {
    const earlier = before.find((other) => other.key === frame.key);
    const call = frame.call ? element("code", "", frame.call) : "";
    const box = element(
      "div", "frame",
      element("p", "", call, element("span", "faint", frame.title)),
      element("div", "cells", ...cellsOf(frame.cells, earlier?.cells)),
    );
    boxes.set(frame.key, box);
    byId("frames").append(box);
    if (frame.dynamic !== null && !frames.some((other) => other.key === frame.dynamic)) {
      byId("frames").append(element("p", "gap", "⋮ frames that are not shown"));
    }
  }
  byId("links").replaceChildren();
  frames.forEach((frame, index) => {
    for (const kind of ["dynamic", "static"]) {
      const distance = Math.abs(frames.findIndex((other) => other.key === frame[kind]) - index);
      if (boxes.has(frame[kind])) drawLink(kind, boxes.get(frame.key), boxes.get(frame[kind]), distance);
    }
  });
}

function shape(tag, kind, attribute, value) {
  const made = document.createElementNS(byId("links").namespaceURI, tag);
  made.setAttribute("class", kind);
  made.setAttribute(attribute, value);
  byId("links").append(made);
}

// Dynamic links run down the left and static ones down the right; longer ones swing further out.
function drawLink(kind, from, to, distance) {
  const side = kind === "static" ? 1 : -1;
  const x = from.offsetLeft + (side > 0 ? from.offsetWidth : 0);
  const [y1, y2] = [from.offsetTop + from.offsetHeight * 0.62, to.offsetTop + to.offsetHeight * 0.3];
  const out = x + side * Math.min(22 + 11 * distance, side > 0 ? 80 : 48);
  const tip = x + side * 9;
  shape("path", kind, "d", `M ${x} ${y1} C ${out} ${y1}, ${out} ${y2}, ${tip} ${y2}`);
  shape("polygon", kind, "points", `${x},${y2} ${tip},${y2 - 4.5} ${tip},${y2 + 4.5}`);
}

// `output` has the `text` that begins at the offset `start`.
function showOutput(target, output, printed, ending) {
  output.characters ??= Array.from(output.text);
  const shown = output.characters.slice(0, Math.max(0, printed - output.start));
  const at = Math.max(0, (data.parting?.offset ?? Infinity) - output.start);
  const mark = element("mark", "", shown.slice(at).join(""));
  const isCut = printed > output.start + output.characters.length;
  const close = ending ? `${shown.length && shown.at(-1) !== "\n" ? "\n" : ""}(${ending})` : "";
  target.replaceChildren(
    output.start ? "…" : "", shown.slice(0, at).join(""), mark, isCut ? "…" : "",
    element("span", "faint", close),
  );
  target.scrollTop = mark.textContent ? mark.offsetTop - 20 : target.scrollHeight;
}

function buildMachine() {
  const by = (steps) => (event) => goTo(position + steps * (event.shiftKey ? 10 : 1));
  const [first, last] = [() => goTo(0), () => goTo(Infinity)];
  for (const [id, action] of Object.entries({ first, back: by(-1), forward: by(1), last })) {
    byId(id).addEventListener("click", action);
  }
  byId("slider").max = data.steps.length - 1;
  byId("slider").addEventListener("input", (event) => goTo(Number(event.target.value)));
  byId("legend").hidden = !data.frames.some((frame) => (frame.static ?? frame.dynamic) !== null);
  onKeys(document, { ArrowLeft: by(-1), ArrowRight: by(1), Home: first, End: last });
  addEventListener("resize", () => {
    const frames = data.steps[position].frames.map((n) => data.frames[n]);
    drawFrames(frames, frames);
  });
}

// ---- The page

function goToParting() {
  const { position: at, judgment } = data.parting;
  goTo(at);
  const step = data.steps[position];
  data.instructions[step.instruction]?.row.classList.add("parts");
  if (judgment === null) return;
  judgments[judgment].row.classList.add("parts");
  if (step.instruction === null) chooseJudgment(judgment);
  else shadeDerivation(judgments[judgment].phrase, judgment, 0);
}

function buildPage() {
  byId("title").textContent = data.title;
  byId("verdict").textContent = data.verdict ?? "";
  byId("verdict").classList.add(data.tone);
  byId("summary").textContent = data.summary;
  byId("code-heading").textContent = `Code for ${data.machine}`;
  byId("notes").textContent = data.notes.join(" ");
  byId("notes").hidden = !data.notes.length;
  byId("verdict").hidden = byId("derivation-panel").hidden = byId("rules-side").hidden = !data.reference;
  document.querySelector("main").classList.toggle("without-rules", !data.reference);
  buildSource();
  buildDerivation();
  buildCode();
  buildMachine();
  if (data.reference) showOutput(byId("reference"), data.reference, data.reference.printed, data.reference.ending);
  if (!data.parting) return goTo(0);
  byId("parting").hidden = false;
  byId("parting-reason").textContent = data.parting.reason;
  byId("to-parting").addEventListener("click", goToParting);
  onKeys(document, { p: goToParting, P: goToParting });
  goToParting();
}

buildPage();

// Sends what is typed and pressed, and shows the page that the server then draws. It holds no figure and no rule.
"use strict";

const TYPING_MS = 900, IDLE_MS = 1000, RUNNING_MS = 350, SETTLED_MS = 350;
const byId = id => document.getElementById(id);
const unsent = new Map(); // by control: the timer that will send what it holds
let queue = Promise.resolve(), waiting = 0, flipsTimer, noticeTimer, isFindingFlips = false;

async function ask(path, options) {
  const reply = await fetch(path, options).catch(() => null);
  byId("offline").hidden = Boolean(reply) && reply.status !== 403;
  if (!reply?.ok) throw new Error(reply?.status === 400 ? await reply.text() : reply?.status >= 500 ? "That failed. The terminal has the details." : "");
  return reply;
}

// One thing at a time and in order, so that a run never overtakes the edit before it.
function inTurn(work, isQuiet = false) {
  const busy = change => document.body.classList.toggle("busy", (waiting += isQuiet ? 0 : change) > 0);
  busy(1);
  queue = queue.then(work).catch(error => error.message && tell(error.message, true)).finally(() => busy(-1));
  return queue;
}

function tell(words, isBad = false) {
  Object.assign(byId("notice"), { textContent: words, className: isBad ? "bad" : "" });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").textContent = ""), (isBad ? 8000 : 3000) + 40 * words.length);
}

// Makes `old` like `fresh` in place, which keeps the focus, the scroll and whatever is being typed.
function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.nodeValue !== fresh.nodeValue && (old.nodeValue = fresh.nodeValue));
  const value = fresh.value, held = old.value;
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const children = [...fresh.childNodes], ids = new Set(children.map(child => child.id));
  for (const child of [...old.children]) if (child.id && !ids.has(child.id)) child.remove();
  let next = old.firstChild;
  for (const child of children) {
    let same = next;
    if (child.id) while (same && same.id !== child.id) same = same.nextSibling;
    if (same && same.nodeName === child.nodeName && (same.id || "") === (child.id || "")) {
      while (next !== same) next = removed(next);
      next = same.nextSibling;
      morph(same, child);
    } else old.insertBefore(child, next);
  }
  while (next) next = removed(next);
  if (old.matches("input[data-do], select[data-do]")) {
    const wanted = unsent.has(old) || (old === document.activeElement && old.matches("input")) ? held : value;
    if (old.value !== wanted) old.value = wanted;
  }
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

async function redraw() {
  const reply = await ask(location.pathname).catch(error => {
    byId("app").classList.add("behind"); // until a page is drawn again
    throw error;
  });
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const hadFocus = document.activeElement;
  const heights = [...document.querySelectorAll(".flips")].map(note => [note, note.offsetHeight]);
  morph(byId("app"), page.getElementById("app"));
  for (const [note, height] of heights) note.style.minHeight = `${height}px`; // or a slider would move while it is held
  if (!hadFocus.isConnected || hadFocus.disabled) byId("main").focus({ preventScroll: true });
  document.title = page.title;
  findFlipsSoon();
}

function reveal(id) {
  const target = byId(id);
  for (let part = target; part; part = part.parentElement) {
    if (part.matches(".idle")) part.parentElement.querySelector(":scope > .more input").checked = true;
  }
  target?.scrollIntoView({ block: "nearest" });
  (target?.querySelector("[data-do=set], .add input") ?? target?.querySelector("button"))?.focus();
}

async function follow(reply) {
  const { notice, go, focus } = await reply.json(), isElsewhere = go && go !== location.pathname;
  if (isElsewhere) history.pushState(null, "", go);
  await redraw();
  if (isElsewhere) scrollTo(0, 0), tell("");
  if (notice) tell(notice);
  if (focus?.length) reveal(focus);
}

function post({ dataset }, typed) {
  return ask(`/do/${dataset.do}`, { method: "POST", keepalive: true, body: JSON.stringify({ key: dataset.key ?? "", typed }) });
}

function act(control, typed = "") {
  for (const other of unsent.keys()) if (other !== control && other.type === "text") send(other);
  return inTurn(async () => follow(await post(control, typed)));
}

// Its value is read when its turn comes, so a slider that is being dragged sends only where it has got to.
function send(control) {
  if (unsent.get(control) === "queued") return;
  clearTimeout(unsent.get(control));
  unsent.set(control, "queued");
  inTurn(async () => {
    if (unsent.get(control) === "queued") unsent.delete(control);
    try {
      await follow(await post(control, control.value));
    } catch (error) {
      if (control.type !== "text") control.blur(), await redraw();
      throw error;
    }
  });
}

function upload(input, files) {
  for (const [number, file] of [...files].entries()) {
    const query = new URLSearchParams({ name: file.name, site: input.dataset.site, ...(number && { further: "" }) });
    inTurn(async () => {
      tell(`Reading ${file.name}…`);
      await follow(await ask(`/upload/${input.dataset.upload}?${query}`, { method: "POST", body: file }));
    });
  }
  inTurn(() => (input.value = ""));
}

function download(name) {
  inTurn(async () => {
    tell(`Preparing ${name}…`);
    const href = URL.createObjectURL(await (await ask(`/download/${name}`)).blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    tell(`Downloaded ${name}.`);
  });
}

function findFlipsSoon() {
  clearTimeout(flipsTimer);
  if (isFindingFlips || !document.querySelector("[data-lacks-flips]")) return;
  flipsTimer = setTimeout(async () => {
    isFindingFlips = true;
    const reply = await ask("/flips", { method: "POST" }).catch(() => null);
    isFindingFlips = false;
    if (reply) inTurn(redraw, true);
  }, SETTLED_MS);
}

async function watch() {
  await inTurn(async () => {
    const { revision, step, share } = await (await ask("/status")).json();
    if (revision !== byId("app").dataset.revision) return redraw();
    if (!byId("step") || step === undefined) return;
    if (byId("step").textContent !== step) byId("step").textContent = step;
    share ? (byId("share").value = share) : byId("share").removeAttribute("value");
  }, true);
  setTimeout(watch, document.querySelector("[data-running]") ? RUNNING_MS : IDLE_MS);
}

function showTip(mark, x, y) {
  const tip = byId("tip");
  for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
  if ((tip.hidden = !mark)) return;
  mark.classList.add("lit");
  tip.textContent = mark.dataset.tip;
  tip.style.left = `${Math.max(8, Math.min(x - tip.offsetWidth / 2, innerWidth - tip.offsetWidth - 8))}px`;
  tip.style.top = `${y - tip.offsetHeight - 12}px`;
}

const on = (kinds, handle) => kinds.split(" ").forEach(kind => addEventListener(kind, handle));

on("input", ({ target }) => {
  if (target.type === "range") send(target);
  else if (target.matches("input[data-do]") && unsent.get(target) !== "queued") {
    clearTimeout(unsent.get(target));
    unsent.set(target, setTimeout(() => send(target), TYPING_MS));
  }
});
on("change", ({ target }) => {
  if (target.dataset.upload) upload(target, target.files);
  else if (target.dataset.do && target.type !== "range") send(target);
});
on("click", ({ target }) => {
  const button = target.closest("button"), link = target.closest("a[href^='/']");
  if (button?.dataset.do) act(button);
  else if (button?.dataset.download) download(button.dataset.download);
  else if (link?.hash && link.pathname === location.pathname) reveal(link.hash.slice(1));
});
on("submit", event => {
  event.preventDefault();
  const input = event.target.querySelector("input");
  act(event.target, input.value);
  input.value = "";
});
on("dragover dragleave drop", event => {
  event.preventDefault();
  const zone = event.target.closest?.(".drop");
  zone?.classList.toggle("over", event.type === "dragover");
  if (zone && event.type === "drop") upload(zone.querySelector("input"), event.dataTransfer.files);
});
on("pointermove pointerdown", event => showTip(event.target.closest?.("[data-tip]"), event.clientX, event.clientY));
on("focusout wheel touchmove resize", () => showTip(null));
on("keydown", event => {
  const step = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
  if (event.key === "Escape") showTip(null), tell("");
  if (!step || !event.target.matches(".chart")) return;
  event.preventDefault();
  const marks = [...event.target.querySelectorAll("[data-tip]")];
  const mark = marks.at((marks.findIndex(each => each.matches(".lit")) + step) % marks.length);
  const box = mark?.getBoundingClientRect();
  if (box) showTip(mark, box.left + box.width / 2, box.top);
});
on("beforeunload pagehide", () => {
  for (const control of unsent.keys()) post(control, control.value).catch(() => {});
  unsent.clear();
});
on("popstate", () => inTurn(redraw));
on("DOMContentLoaded", () => {
  history.replaceState(null, "", location.pathname + location.hash); // the cookie has the token now
  if (location.hash) reveal(location.hash.slice(1));
  findFlipsSoon();
  watch();
});

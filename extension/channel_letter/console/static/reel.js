// A row of pieces, which may be a hundred long. It is one Tab stop: the arrow keys and the wheel move along it.

const PAGE = 10;
const WHEEL_LINE_PX = 40;

function makeStop(chip) {
  for (const each of chip.parentNode.children) each.tabIndex = each === chip ? 0 : -1;
}

export function buildReel(reel) {
  reel.addEventListener("keydown", (event) => {
    const chips = [...reel.children];
    const at = chips.indexOf(event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, PageUp: at - PAGE, PageDown: at + PAGE, Home: 0, End: chips.length }[event.key];
    if (to === undefined || at < 0) return;
    event.preventDefault();
    chips[Math.min(Math.max(to, 0), chips.length - 1)].focus();
  });
  reel.addEventListener("focusin", ({ target }) => target !== reel && makeStop(target));
  const onWheel = (event) => {
    if (event.ctrlKey || reel.scrollWidth <= reel.clientWidth) return;
    event.preventDefault();
    reel.scrollLeft += (event.deltaX + event.deltaY) * (event.deltaMode ? WHEEL_LINE_PX : 1);
  };
  reel.addEventListener("wheel", onWheel, { passive: false });
}

export function fillReel(reel, chips) {
  reel.replaceChildren(...chips);
  if (chips.length) makeStop(chips[0]);
}

/** Scrolls a piece into the middle if it is out of sight, unless the keyboard is at another. */
export function showInReel(chip) {
  const reel = chip?.parentNode;
  if (!reel || reel.contains(document.activeElement)) return;
  makeStop(chip);
  const left = chip.offsetLeft - reel.scrollLeft;
  if (left < 0 || left + chip.offsetWidth > reel.clientWidth) reel.scrollLeft = chip.offsetLeft - (reel.clientWidth - chip.offsetWidth) / 2;
}

// Searches for a system as its name is typed, and lets the arrow keys go through what is found.

import { complain, parse } from './server.js';

async function search(box) {
  const words = box.value.trim();
  const found = document.getElementById(box.getAttribute('aria-controls'));
  let results = [];
  if (words) {
    const reply = await fetch(`systems?${new URLSearchParams({ side: box.dataset.searches, words })}`);
    results = [...parse(await reply.text()).childNodes];
  }
  // A later search may have overtaken this one.
  if (box.value.trim() !== words) return;
  found.replaceChildren(...results);
  found.dataset.words = words;
}

function move(event) {
  const picker = event.target.closest('.open');
  const isInBox = event.target.matches('[data-searches]');
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: isInBox ? 1 : 0 }[event.key];
  if (!picker || !step) return;
  event.preventDefault();
  const stops = [...picker.querySelectorAll('[data-searches], .offers button:enabled')].filter(stop => stop.offsetParent);
  stops[stops.indexOf(event.target) + step]?.focus();
}

export function enableSearch() {
  let pause;
  document.addEventListener('input', ({ target }) => {
    if (!target.matches('[data-searches]')) return;
    clearTimeout(pause);
    pause = setTimeout(() => search(target).catch(complain), 120);
  });
  document.addEventListener('keydown', move);
}

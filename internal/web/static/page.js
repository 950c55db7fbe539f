// Starts the page. The program renders every view; a control says by its data-url where its value goes.

import { PointMap } from './map.js';
import { enableSearch } from './search.js';
import { follow, send, showClosed } from './server.js';
import { acceptFiles } from './uploads.js';

const main = document.querySelector('main');
const map = new PointMap(document.getElementById('map'), name => {
  const country = document.getElementById('country');
  if (country) country.textContent = name;
});

function press(button) {
  const { url, picks, copies, then } = button.dataset;
  if (picks) document.getElementById(picks).click();
  if (copies) copy(document.getElementById(copies), button);
  if (!url) return;
  const extra = button.closest('.question')?.querySelector('[data-adds]:checked');
  const value = button.hasAttribute('data-sends-centre') ? map.centre() : button.value;
  send(extra ? `${url}&${extra.dataset.adds}=1` : url, value, then);
}

async function copy(source, button) {
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = 'Copied';
  } catch {
    getSelection().selectAllChildren(source);
    button.textContent = 'Press Ctrl+C';
  }
  setTimeout(() => { button.textContent = 'Copy'; }, 2500);
}

// A link in a message leads to a control, which may be in a closed fold.
function goTo(id) {
  const target = document.getElementById(id);
  if (!target) return;
  const fold = target.closest('details');
  if (fold) fold.open = true;
  // Of a set of fields none gets the focus, since it is for the user to say which is the right one.
  const control = target.querySelector(target.matches('.picker') ? 'input:not([hidden]), button' : ':scope > :is(h2, summary)');
  target.scrollIntoView({ block: target.matches('section') ? 'start' : 'center' });
  (control ?? target).focus({ preventScroll: true });
}

document.addEventListener('click', event => {
  const button = event.target.closest('button');
  const link = event.target.closest('a[href^="#"]');
  // The second click of a double one would land on whatever has taken the first button's place.
  if (button && event.detail < 2) press(button);
  if (link) {
    event.preventDefault();
    goTo(link.hash.slice(1));
  }
});

document.addEventListener('input', ({ target }) => {
  if (target.matches('input[type=text]')) target.setAttribute('data-typing', '');
});

// What was typed and then put back as it was sends no change.
document.addEventListener('focusout', ({ target }) => target.removeAttribute?.('data-typing'));

document.addEventListener('change', ({ target }) => {
  if (!target.dataset.url) return;
  target.removeAttribute('data-typing');
  const ticked = target.checked ? 'true' : '';
  send(target.dataset.url, target.type === 'checkbox' ? ticked : target.value);
});

document.getElementById('quit').addEventListener('click', async () => {
  if (document.getElementById('file-list') && !confirm('Close Trigpoint? Results that you have not downloaded will be lost.')) return;
  await fetch('quit', { method: 'POST' }).catch(() => {});
  showClosed();
});

document.querySelector('#trouble button').addEventListener('click', () => { document.getElementById('trouble').hidden = true; });
document.getElementById('closed').addEventListener('cancel', event => event.preventDefault());
main.addEventListener('view', () => map.update());

acceptFiles();
enableSearch();
map.update();
main.setAttribute('aria-busy', String(Boolean(main.dataset.task)));
follow();

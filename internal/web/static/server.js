// Talks to the program: sends what the user does, in order, and shows each view that comes back.

import { morph } from './morph.js';

const main = document.querySelector('main');
let queue = Promise.resolve();
let unanswered = 0;
// The first view that shows all that has been sent, and the latest that has arrived.
let awaited = 0;
let latest = main.cloneNode(true);
let focusWanted = '';

export function parse(html) {
  return new DOMParser().parseFromString(html, 'text/html').body;
}

/** Runs a request after all earlier ones. It resolves to the version of the view that will show its effect. */
export function enqueue(request) {
  unanswered++;
  main.setAttribute('aria-busy', 'true');
  queue = queue.then(request).then(version => { awaited = Math.max(awaited, version || 0); }, complain).then(() => {
    unanswered--;
    show();
  });
}

/** Sends a control's value. The element with the id `then`, if any, gets the focus once it is there. */
export function send(url, value, then = '') {
  focusWanted = then;
  enqueue(async () => {
    const reply = await fetch(url, { method: 'POST', body: new URLSearchParams({ value }) });
    if (!reply.ok) throw new Error(await reply.text());
    return Number(reply.headers.get('Trigpoint-Version'));
  });
}

export function complain(error) {
  const trouble = document.getElementById('trouble');
  trouble.querySelector('span').textContent = error instanceof TypeError ? 'Trigpoint did not answer. Is it still running?' : error.message;
  trouble.hidden = false;
}

export function showClosed() {
  const dialog = document.getElementById('closed');
  if (!dialog.open) dialog.showModal();
}

function show() {
  if (unanswered > 0 || Number(latest.dataset.version) < awaited) return;
  const isSettled = !latest.dataset.task;
  const focused = document.activeElement;
  const step = focused.closest('.picker, section');
  const newcomers = [...latest.querySelectorAll('[data-takes-focus]')].filter(own => !document.getElementById(own.id));
  morph(main, latest.cloneNode(true), isSettled);
  main.setAttribute('aria-busy', String(!isSettled));

  const hasLostFocus = focused !== document.body && (!focused.isConnected || focused.matches(':disabled'));
  const wanted = document.getElementById(isSettled && focusWanted || newcomers[0]?.id);
  if (wanted) wanted.focus();
  else if (hasLostFocus) nextIn(step)?.focus({ preventScroll: true });
  if (isSettled) focusWanted = '';
  main.dispatchEvent(new Event('view'));
}

// Where the keyboard goes on from when its control has gone: the step's next question, or else its title.
function nextIn(step) {
  return step?.querySelector('.question.blocking[tabindex]') ?? step?.querySelector('h2, h3');
}

/** Waits for each new view. While it does, the program knows that its page is open. */
export async function follow() {
  const attempts = 3;
  for (let failures = 0; failures < attempts;) {
    try {
      const reply = await fetch(`view?seen=${latest.dataset.version}`);
      if (!reply.ok) throw new Error(await reply.text());
      latest = parse(await reply.text()).querySelector('main');
      failures = 0;
      show();
    } catch (error) {
      // A computer that wakes from sleep may have dropped the connection.
      if (!(error instanceof TypeError)) complain(error);
      failures++;
      await new Promise(resume => setTimeout(resume, 400));
    }
  }
  showClosed();
}

// Takes files that are dropped or chosen, and hands them to the program.

import { enqueue } from './server.js';

const toast = document.getElementById('upload');
const veil = document.getElementById('veil');

function upload(file, side, isFirst) {
  return new Promise((resolve, reject) => {
    if (file.size > Number(document.querySelector('main').dataset.limit)) {
      reject(new Error(`${file.name} is larger than the page's limit of 1 GB. Split it, or convert it with the command line, which has no limit.`));
      return;
    }
    // Unlike fetch, this reports how far it has got.
    const request = new XMLHttpRequest();
    const slow = setTimeout(() => { toast.hidden = false; }, 400);
    toast.querySelector('span').textContent = `Reading ${file.name}…`;
    toast.querySelector('button').onclick = () => request.abort();
    request.upload.onprogress = event => { toast.querySelector('progress').value = event.loaded / (event.total || 1); };
    request.onload = () => request.status < 300 ? resolve(Number(request.getResponseHeader('Trigpoint-Version'))) : reject(new Error(request.responseText));
    request.onerror = () => reject(new Error(`${file.name} could not be read. If it is a folder, drop the files in it. If it is open in another program, save it and try again.`));
    request.onabort = () => resolve(0);
    request.onloadend = () => {
      clearTimeout(slow);
      toast.hidden = true;
    };
    request.open('POST', `upload?${new URLSearchParams({ name: file.name, side })}${isFirst ? '&first' : ''}`);
    request.send(file);
  });
}

// A definition that is dropped on one of the two systems becomes that system.
function sideOf(element) {
  return element.closest?.('[data-side]') ?? null;
}

function take(files, where) {
  const side = sideOf(where)?.dataset.side ?? '';
  for (const file of files) enqueue(() => upload(file, side, file === files[0]));
}

function markTarget(target) {
  for (const picker of document.querySelectorAll('[data-side]')) picker.classList.toggle('target', picker === target);
}

export function acceptFiles() {
  let fading;
  const endDrag = () => {
    veil.hidden = true;
    markTarget(null);
  };
  document.addEventListener('dragover', event => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    veil.hidden = false;
    markTarget(sideOf(event.target));
    // No event says reliably that a drag has left the window.
    clearTimeout(fading);
    fading = setTimeout(endDrag, 400);
  });
  document.addEventListener('drop', event => {
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    endDrag();
    take([...event.dataTransfer.files], event.target);
  });
  document.addEventListener('change', ({ target }) => {
    if (target.type !== 'file') return;
    take([...target.files], target);
    // The same file can then be chosen again, once it has been corrected.
    target.value = '';
  });
}

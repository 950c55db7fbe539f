// Changes the page into a newer view in place, so that the focus, the scrolling and what is being typed all stay.
// Elements are matched by id. One marked data-own has contents that a script looks after.

const scriptsOwn = ['data-typing', 'data-words'];

/** Makes `element` like `wanted`. Controls keep the user's values unless the view `isSettled`. */
export function morph(element, wanted, isSettled) {
  copyAttributes(element, wanted);
  if (element.hasAttribute('data-own')) return;
  const value = wanted.value;
  morphChildren(element, wanted, isSettled);
  if (isSettled && element.hasAttribute('data-url')) copyValue(element, wanted, value);
}

function copyAttributes(element, wanted) {
  // A fold is the user's to open and close, but for the moment when it comes to apply or ceases to.
  const isFold = element.localName === 'details';
  const applies = wanted.hasAttribute('data-applies');
  if (isFold && applies !== element.hasAttribute('data-applies')) element.open = applies || element.contains(document.activeElement);
  const isCopied = name => !(isFold && name === 'open') && !scriptsOwn.includes(name);
  for (const name of element.getAttributeNames().filter(isCopied)) {
    if (!wanted.hasAttribute(name)) element.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (isCopied(name) && element.getAttribute(name) !== value) element.setAttribute(name, value);
  }
}

function copyValue(control, wanted, value) {
  if (control.type === 'checkbox') {
    control.checked = wanted.checked;
  } else if (control.matches('input, select') && !control.hasAttribute('data-typing') && control.value !== value) {
    control.value = value;
  }
}

function morphChildren(parent, wanted, isSettled) {
  const children = [...wanted.childNodes];
  const ids = new Set(children.map(child => child.id));
  const byId = new Map();
  const nameless = [];
  for (const child of [...parent.childNodes]) {
    if (!child.id) nameless.push(child);
    else if (ids.has(child.id)) byId.set(child.id, child);
    else child.remove();
  }
  const matches = children.map(child => {
    if (child.id) return byId.get(child.id)?.nodeName === child.nodeName ? byId.get(child.id) : null;
    const at = nameless.findIndex(old => old.nodeName === child.nodeName);
    return at < 0 ? null : nameless.splice(0, at + 1).pop();
  });
  // Moving an element would take the focus from it, so all that goes is removed first.
  const kept = new Set(matches);
  [...parent.childNodes].filter(child => !kept.has(child)).forEach(child => child.remove());
  let place = parent.firstChild;
  children.forEach((child, i) => {
    const match = matches[i];
    if (match?.nodeType === Node.ELEMENT_NODE) morph(match, child, isSettled);
    else if (match && match.data !== child.data) match.data = child.data;
    if (match && match === place) place = place.nextSibling;
    else parent.insertBefore(match ?? child, place);
  });
}

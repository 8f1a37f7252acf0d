/** Runs in the browser. It adds local times, live status and search as you type, and no page depends on it. */
export const SCRIPT = `
const LIVE_EVERY_MS = 3000;
const TYPING_PAUSE_MS = 200;
const local = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const weekday = new Intl.DateTimeFormat(undefined, { weekday: 'short' });
let address = document.body.dataset.href;

function showLocalTimes(root) {
  for (const time of root.querySelectorAll('time')) {
    const text = local.format(new Date(time.dateTime));
    if ('local' in time.dataset) time.textContent = text;
    else time.title = text;
  }
  for (const label of root.querySelectorAll('[data-weekday]'))
    label.textContent = weekday.format(new Date(label.dataset.weekday));
}

async function load(url) {
  const response = await fetch(url);
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  showLocalTimes(page);
  return { page, status: response.status };
}

async function refreshLive() {
  const asked = address;
  const { page, status } = await load(asked);
  if (status === 401) return location.assign(asked);
  if (status !== 200) throw new Error('The page answered ' + status);
  if (asked !== address) return;
  for (const region of document.querySelectorAll('[data-live]')) {
    const fresh = page.getElementById(region.id);
    if (fresh && fresh.innerHTML !== region.innerHTML && !region.contains(document.activeElement))
      region.replaceChildren(...fresh.childNodes);
  }
}

async function keepLive() {
  if (!document.hidden && document.querySelector('[data-live]')) {
    const stale = await refreshLive().then(() => false, () => true);
    document.body.classList.toggle('stale', stale);
  }
  setTimeout(keepLive, LIVE_EVERY_MS);
}

function searchAsYouType(form) {
  let timer;
  let latest;
  async function search() {
    const url = form.getAttribute('action') + '?' + new URLSearchParams(new FormData(form));
    latest = url;
    const { page } = await load(url);
    if (url !== latest) return;
    const results = page.getElementById('results');
    if (!results) return location.assign(url);
    document.getElementById('results').replaceWith(results);
    address = url;
    history.replaceState(null, '', url);
  }
  form.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(() => search().catch(() => document.body.classList.add('stale')), TYPING_PAUSE_MS);
  });
}

showLocalTimes(document);
document.querySelectorAll('[data-search]').forEach(searchAsYouType);
setTimeout(keepLive, LIVE_EVERY_MS);
`;

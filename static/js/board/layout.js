// What a map frames, and where its names go.

// A stray is several times farther from the middle than most facilities, and also far in degrees.
const STRAY = { times: 4, degrees: 3 };
// In pixels: how far an incident's name is from its marker's middle, so that it touches a tip, and
// how far it stays from any other marker, so that it does not seem to name that one.
const [TIP, CLEARANCE] = [13, 6];

const quantile = (values, share) => values.sort((a, b) => a - b)[Math.floor((values.length - 1) * share)];
const box = (element) => element.getBoundingClientRect();
const movedTo = ({ left, width, height }, top) => new DOMRect(left, top, width, height);
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

const grown = ({ left, top, width, height }, by) => new DOMRect(left - by, top - by, width + 2 * by, height + 2 * by);
const contains = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;

/** Returns the places where a name of this size touches a marker, the centered ones first. */
function placesAround(marker, { width, height }) {
  const [x, y] = [marker.left + marker.width / 2, marker.top + marker.height / 2];
  const along = (length) => [-length / 2, -CLEARANCE, CLEARANCE - length];
  return [0, 1, 2].flatMap((shift) => {
    const [left, top] = [x + along(width)[shift], y + along(height)[shift]];
    const corners = [[left, y - TIP - height], [left, y + TIP], [x + TIP, top], [x - TIP - width, top]];
    return corners.map((corner) => new DOMRect(...corner, width, height));
  });
}

export function withoutStrays(positions) {
  // A sender with no position often says 0, 0, and among two facilities no majority could tell.
  const real = positions.filter(([lat, lon]) => lat || lon);
  if (!real.length) return positions;
  const middle = [0, 1].map((axis) => quantile(real.map((position) => position[axis]), 0.5));
  const distance = ([lat, lon]) => Math.hypot(lat - middle[0], lon - middle[1]);
  const limit = Math.max(STRAY.times * quantile(real.map(distance), 0.75), STRAY.degrees);
  return real.filter((position) => distance(position) <= limit);
}

/** Shows each incident's name on the clearest side of its marker, then each facility's where it is whole and covers nothing. */
export function placeNames(container) {
  const all = (selector) => [...container.querySelectorAll(selector)];
  const view = box(container);
  const taken = [...all(".marker .shape, .pin, .patient b"), ...all(".incident-marker").map((pin) => pin.parentElement)].map(box);
  const isClear = (place) => !taken.some((other) => overlap(place, other));

  const controls = [...container.parentElement.querySelectorAll(".leaflet-control, .colouring, .map-notes > *")].map(box);
  for (const name of all(".incident-marker b")) {
    name.style.transform = "";
    const [usual, own] = [box(name), box(name.closest(".leaflet-marker-icon"))];
    const others = [...controls, ...taken.filter((other) => other.x !== own.x || other.y !== own.y)];
    const crowding = (place) => others.filter((other) => overlap(grown(place, CLEARANCE), other)).length;
    // Where every side is covered, the name waits for a closer zoom, as a facility's does.
    const isFree = (place) => contains(view, place) && !others.some((other) => overlap(place, other));
    const [place] = placesAround(own, usual).filter(isFree).sort((a, b) => crowding(a) - crowding(b));
    name.style.visibility = place ? "" : "hidden";
    if (!place) continue;
    name.style.transform = `translate(${place.x - usual.x}px, ${place.y - usual.y}px)`;
    taken.push(place);
  }

  const names = all(".marker-name");
  for (const name of names) delete name.dataset.side;
  const choices = names.map((name) => {
    const [below, marker] = [box(name), box(name.parentElement)];
    return Object.entries({ below, above: movedTo(below, marker.top + marker.bottom - below.bottom) });
  });
  const fits = ([, place]) => place.left > view.left && place.right < view.right && isClear(place);
  names.forEach((name, index) => {
    const [side, place] = choices[index].find(fits) ?? [];
    if (!side) return;
    name.dataset.side = side;
    taken.push(place);
  });
}
